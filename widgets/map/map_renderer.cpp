#include "widgets/map/map_renderer.h"

#include "engine/core/error.h"
#include "engine/core/parallel.h"
#include "widgets/map/relief_drawing.h"
#include "widgets/map/sampling.h"

#include <QPainter>

namespace firnlight {
namespace {

/// Beyond this zoom a result shows its true cells.
constexpr double mostBlendedPixelsPerCell = 12.0;

QImage blankImage(const Georef& view)
{
    QImage image(view.width, view.height, QImage::Format_ARGB32_Premultiplied);
    if (image.isNull())
        throw std::bad_alloc();
    image.fill(0);
    return image;
}

Grid sampled(const Pyramid& values, const SceneLayer& layer, const Georef& view, const Progress& progress)
{
    const Sampling sampling(values.georef(), view);
    if (sampling.window().empty())
        return {view.width, view.height, noData};
    const bool smooth =
        layer.isTerrain || layer.contours ||
        (values.isAveraged() && !layer.showCells && sampling.pixelsPerCell() < mostBlendedPixelsPerCell);
    return sampling.sample(values.read(sampling.window(), sampling.factor(), progress), smooth);
}

/// Darkens for a negative shade, and lightens for a positive one.
inline QRgb shaded(QRgb colour, float shade)
{
    const auto keep = static_cast<unsigned>(256.0F * (1.0F - std::abs(shade)));
    const unsigned white = shade > 0.0F ? 255U * (256U - keep) >> 8U : 0U;
    const unsigned dimmed =
        ((colour & 0xff00ffU) * keep >> 8U & 0xff00ffU) | ((colour & 0xff00U) * keep >> 8U & 0xff00U);
    return 0xff000000U | (dimmed + white * 0x010101U);
}

void colourIn(QImage& image, const Grid& values, const ColourScale& scale, const Grid* shade, double relief)
{
    std::array<QRgb, 256> table{};
    for (std::size_t i = 0; i < table.size(); ++i)
        table[i] = scale.atShare((static_cast<double>(i) + 0.5) / 256.0);
    const auto low = static_cast<float>(scale.range.low), strength = static_cast<float>(0.72 * relief);
    const auto gain = static_cast<float>(256.0 / (scale.range.high - scale.range.low));
    auto* const pixels = reinterpret_cast<QRgb*>(image.bits());
    parallelFor(ceilDiv(values.height(), 32), [&](int band) {
        const auto width = static_cast<std::size_t>(values.width());
        const std::size_t start = width * 32 * band, end = std::min(values.size(), start + width * 32);
        for (std::size_t i = start; i < end; ++i) {
            const float index = (values[i] - low) * gain;
            if (std::isnan(index))
                continue;
            const QRgb colour = table[static_cast<std::size_t>(std::clamp(index, 0.0F, 255.0F))];
            pixels[i] = shade == nullptr || std::isnan((*shade)[i]) ? colour : shaded(colour, strength * (*shade)[i]);
        }
    });
}

void drawCellEdges(QImage& image, const Georef& raster, const Georef& view, double lineScale)
{
    const Sampling sampling(raster, view);
    const Window& window = sampling.window();
    if (window.empty() || sampling.pixelsPerCell() < 14.0 * lineScale)
        return;
    auto checker = std::make_shared<Grid>(window.width, window.height);
    for (int row = 0; row < window.height; ++row)
        for (int col = 0; col < window.width; ++col)
            (*checker)(col, row) = static_cast<float>(col % 2 + row % 2 * 2);
    const Grid cells = sampling.sample({checker, window}, false);
    for (int row = 1; row < view.height; ++row) {
        auto* out = reinterpret_cast<QRgb*>(image.scanLine(row));
        for (int col = 1; col < view.width; ++col)
            if (out[col] != 0 && (cells(col, row) != cells(col - 1, row) || cells(col, row) != cells(col, row - 1)))
                out[col] = shaded(out[col], qGray(out[col]) > 190 ? -0.3F : 0.5F);
    }
}

void drawTrueColours(QImage& image, const SceneLayer& layer, const Georef& view, const Progress& progress)
{
    const Grid red = sampled(*layer.values, layer, view, progress);
    const Grid green = sampled(*layer.green, layer, view, progress), blue = sampled(*layer.blue, layer, view, progress);
    const auto level = [](float value) { return value > 0.0F ? static_cast<int>(std::min(value, 255.0F)) : 0; };
    auto* const pixels = reinterpret_cast<QRgb*>(image.bits());
    for (std::size_t i = 0; i < red.size(); ++i)
        if (!std::isnan(red[i]) || !std::isnan(green[i]) || !std::isnan(blue[i]))
            pixels[i] = qRgb(level(red[i]), level(green[i]), level(blue[i]));
}

/// The segments in view, less those shorter than a pixel.
void addSegments(std::vector<QLineF>& segments, std::span<const MapPoint> points, bool closed, const Georef& view)
{
    const QRectF frame(-4.0, -4.0, view.width + 8.0, view.height + 8.0);
    std::optional<QPointF> last;
    const std::size_t count = points.empty() ? 0 : points.size() + (closed ? 1 : 0);
    for (std::size_t i = 0; i < count; ++i) {
        const CellPoint cell = view.toCell(points[i % points.size()]);
        const QPointF next(cell.col, cell.row);
        if (!std::isfinite(cell.col + cell.row)) {
            last.reset();
        } else if (!last || (next - *last).manhattanLength() > 1.5 || i + 1 == count) {
            if (last && frame.intersects(QRectF(*last, next).normalized().adjusted(-1, -1, 1, 1)))
                segments.emplace_back(*last, next);
            last = next;
        }
    }
}

void drawShapes(QImage& image, const SceneLayer& layer, const Georef& view, double lineScale, const Progress& progress)
{
    std::vector<QLineF> segments;
    for (const Outline& outline : layer.shapes->outlines)
        for (const auto& ring : outline.rings)
            addSegments(segments, ring, true, view);
    for (const auto& line : layer.shapes->lines)
        addSegments(segments, line, false, view);
    std::vector<QPointF> points;
    for (const MapPoint& point : layer.shapes->points)
        if (const CellPoint cell = view.toCell(point); QRectF(image.rect()).contains(cell.col, cell.row))
            points.emplace_back(cell.col, cell.row);

    QPainter painter(&image);
    painter.setRenderHint(QPainter::Antialiasing);
    // A dark casing keeps the colour apart from whatever lies beneath.
    for (const auto& [colour, width] : {std::pair(QColor(10, 20, 40, 70), 2.8), std::pair(layer.colour, 1.3)}) {
        progress.throwIfCancelled();
        painter.setPen(QPen(colour, width * lineScale, Qt::SolidLine, Qt::SquareCap));
        painter.drawLines(segments.data(), static_cast<int>(segments.size()));
        painter.setPen(QPen(colour, (width + 4.5) * lineScale, Qt::SolidLine, Qt::RoundCap));
        painter.drawPoints(points.data(), static_cast<int>(points.size()));
    }
}

bool sameView(const Georef& a, const Georef& b)
{
    return a.bounds() == b.bounds() && a.gdalTransform() == b.gdalTransform() && a.crs.wkt() == b.crs.wkt();
}

} // namespace

const Grid& MapRenderer::shadeOf(const PyramidPtr& terrain, const Progress& progress)
{
    if (m_shade.empty())
        m_shade = hillshade(*terrain, m_view, progress);
    return m_shade;
}

QImage MapRenderer::draw(const SceneLayer& layer, const Scene& scene, const Progress& progress)
{
    if (layer.contours)
        return drawContours(sampled(*layer.values, layer, m_view, progress),
                            contourIntervalM(layer, m_view, m_lineScale), m_lineScale);
    QImage image = blankImage(m_view);
    if (layer.shapes) {
        drawShapes(image, layer, m_view, m_lineScale, progress);
    } else if (layer.green) {
        drawTrueColours(image, layer, m_view, progress);
    } else if (layer.values) {
        Grid ownShade;
        const Grid* shade = nullptr;
        if (layer.isTerrain && layer.values != scene.terrain)
            shade = &(ownShade = hillshade(*layer.values, m_view, progress));
        else if (scene.terrain && (layer.isTerrain || layer.relief > 0.0))
            shade = &shadeOf(scene.terrain, progress);
        for (const PyramidPtr& values : {layer.values, layer.detail})
            if (values)
                colourIn(image, sampled(*values, layer, m_view, progress), layer.scale, shade,
                         layer.isTerrain ? 1.0 : layer.relief);
        if (layer.showCells)
            drawCellEdges(image, layer.values->georef(), m_view, m_lineScale);
    }
    return image;
}

QImage MapRenderer::render(const Scene& scene, const Georef& view, double lineScale, const Progress& progress)
{
    if (!sameView(view, m_view) || lineScale != m_lineScale || scene.terrain != m_terrain) {
        *this = {};
        m_view = view;
        m_lineScale = lineScale;
        m_terrain = scene.terrain;
    }
    decltype(m_pictures) pictures;
    QImage image = blankImage(view);
    QPainter painter(&image);
    for (SceneLayer layer : scene.layers) {
        progress.throwIfCancelled();
        painter.setOpacity(std::exchange(layer.opacity, 1.0));
        const auto kept = std::ranges::find(m_pictures, layer, &decltype(pictures)::value_type::first);
        try {
            pictures.emplace_back(layer, kept != m_pictures.end() ? kept->second : draw(layer, scene, progress));
            painter.drawImage(0, 0, pictures.back().second);
        } catch (const BadInput& error) {
            progress.doubt(error.code(), error.what()); // one broken file must not blank the other layers
        }
    }
    painter.end();
    m_pictures = std::move(pictures);
    return image;
}

Georef stretchedTo(const Georef& grid, int width, int height)
{
    Georef view = grid;
    view.width = width;
    view.height = height;
    view.cellWidth *= static_cast<double>(grid.width) / width;
    view.cellHeight *= static_cast<double>(grid.height) / height;
    return view;
}

} // namespace firnlight
