#include "widgets/gif_encoder.h"

#include <gif_lib.h>

#include <span>
#include <unordered_map>

namespace firnlight {
namespace {

struct Shade {
    QRgb colour = 0;
    double count = 0.0;
};

int channel(QRgb colour, int index)
{
    return static_cast<int>(colour >> (16 - 8 * index) & 0xffU);
}

/// A set of shades that will share one colour.
struct Box {
    std::span<Shade> shades;
    std::array<double, 3> mean{};
    double error = 0.0; ///< summed squares along the widest channel
    int widest = 0;

    explicit Box(std::span<Shade> members) : shades(members)
    {
        for (int index = 0; index < 3; ++index) {
            double count = 0.0, sum = 0.0, squares = 0.0;
            for (const Shade& shade : shades) {
                const double value = channel(shade.colour, index);
                count += shade.count;
                sum += shade.count * value;
                squares += shade.count * value * value;
            }
            mean[index] = sum / count;
            if (const double spread = squares - sum * mean[index]; spread > error && shades.size() > 1) {
                error = spread;
                widest = index;
            }
        }
    }
};

/// Splits the box of the largest error at its mean, after Heckbert (1982). Qt's own palette is a fixed colour cube,
/// which would put bands into a colour map.
std::vector<Box> splitInto256(std::span<Shade> shades)
{
    std::vector<Box> boxes{Box(shades)};
    while (boxes.size() < 256) {
        Box& worst = *std::ranges::max_element(boxes, {}, &Box::error);
        const auto middle = std::partition(worst.shades.begin(), worst.shades.end(), [&](const Shade& shade) {
            return channel(shade.colour, worst.widest) < worst.mean[worst.widest];
        });
        const std::span<Shade> upper(middle, worst.shades.end());
        if (upper.empty() || upper.size() == worst.shades.size())
            break;
        worst = Box(worst.shades.first(worst.shades.size() - upper.size()));
        boxes.emplace_back(upper);
    }
    return boxes;
}

void require(int status)
{
    if (status != GIF_OK)
        throw std::runtime_error("the animation could not be encoded.");
}

} // namespace

GifEncoder::GifEncoder(QSize size)
{
    const auto append = [](GifFileType* file, const GifByteType* bytes, int count) {
        static_cast<std::string*>(file->UserData)->append(reinterpret_cast<const char*>(bytes), count);
        return count;
    };
    m_file = EGifOpen(&m_bytes, append, nullptr);
    if (m_file == nullptr)
        throw std::bad_alloc();
    EGifSetGifVersion(m_file, true);
    EGifPutScreenDesc(m_file, size.width(), size.height(), 8, 0, nullptr);
    const std::array<GifByteType, 3> loopForever{1, 0, 0};
    EGifPutExtensionLeader(m_file, APPLICATION_EXT_FUNC_CODE);
    EGifPutExtensionBlock(m_file, 11, "NETSCAPE2.0");
    EGifPutExtensionBlock(m_file, 3, loopForever.data());
    EGifPutExtensionTrailer(m_file);
}

GifEncoder::~GifEncoder()
{
    if (m_file != nullptr)
        EGifCloseFile(m_file, nullptr);
}

void GifEncoder::add(const QImage& frame, int milliseconds)
{
    const QImage image = frame.convertToFormat(QImage::Format_RGB32);
    const std::span pixels(reinterpret_cast<const QRgb*>(image.constBits()), image.sizeInBytes() / sizeof(QRgb));
    std::unordered_map<QRgb, int> known; // first how often each colour occurs, then its place in the palette
    for (const QRgb pixel : pixels)
        ++known[pixel];
    std::vector<Shade> shades;
    shades.reserve(known.size());
    for (const auto& [colour, count] : known)
        shades.push_back({colour, static_cast<double>(count)});

    std::array<GifColorType, 256> palette{};
    const std::vector<Box> boxes = splitInto256(shades);
    for (int i = 0; i < std::ssize(boxes); ++i) {
        const auto level = [&](int index) { return static_cast<GifByteType>(std::lround(boxes[i].mean[index])); };
        palette[i] = {level(0), level(1), level(2)};
        for (const Shade& shade : boxes[i].shades)
            known[shade.colour] = i;
    }
    std::vector<GifPixelType> indices(pixels.size());
    std::ranges::transform(pixels, indices.begin(), [&](QRgb pixel) { return known[pixel]; });

    const GraphicsControlBlock timing{DISPOSE_DO_NOT, false, milliseconds / 10, NO_TRANSPARENT_COLOR};
    std::array<GifByteType, 4> extension{};
    EGifGCBToExtension(&timing, extension.data());
    require(EGifPutExtension(m_file, GRAPHICS_EXT_FUNC_CODE, 4, extension.data()));
    const ColorMapObject colours{256, 8, false, palette.data()};
    require(EGifPutImageDesc(m_file, 0, 0, image.width(), image.height(), false, &colours));
    require(EGifPutLine(m_file, indices.data(), static_cast<int>(indices.size())));
}

std::string GifEncoder::finish()
{
    require(EGifCloseFile(std::exchange(m_file, nullptr), nullptr));
    return std::move(m_bytes);
}

} // namespace firnlight
