#include "engine/core/raster_source.h"

namespace firnlight {
namespace {

class MemoryRaster final : public RasterSource {
public:
    MemoryRaster(Grid values, Georef georef) : m_values(std::move(values)), m_georef(std::move(georef)) {}
    const Georef& georef() const override { return m_georef; }
    Grid read(const Window& window) const override { return m_values.crop(window, noData); }

private:
    Grid m_values;
    Georef m_georef;
};

Grid blockMeans(const Grid& fine, int factor)
{
    Grid means(fine.width() / factor, fine.height() / factor);
    std::vector<float> sums(fine.width()), counts(fine.width());
    for (int row = 0; row < means.height(); ++row) {
        std::ranges::fill(sums, 0.0F);
        std::ranges::fill(counts, 0.0F);
        for (int r = row * factor; r < (row + 1) * factor; ++r) {
            const float* values = fine.row(r);
            for (int c = 0; c < fine.width(); ++c) {
                const bool valid = !std::isnan(values[c]);
                sums[c] += valid ? values[c] : 0.0F;
                counts[c] += valid ? 1.0F : 0.0F;
            }
        }
        for (int col = 0; col < means.width(); ++col) {
            float sum = 0.0F, count = 0.0F;
            for (int c = col * factor; c < (col + 1) * factor; ++c) {
                sum += sums[c];
                count += counts[c];
            }
            means(col, row) = count > 0.0F ? sum / count : noData;
        }
    }
    return means;
}

} // namespace

RasterPtr rasterInMemory(Grid values, Georef georef)
{
    return std::make_shared<MemoryRaster>(std::move(values), std::move(georef));
}

float interpolatedAt(const Grid& values, double x, double y) noexcept
{
    if (!(x >= -0.5 && y >= -0.5 && x < values.width() - 0.5 && y < values.height() - 0.5) ||
        std::isnan(values(int(std::floor(x + 0.5)), int(std::floor(y + 0.5)))))
        return noData;
    double sum = 0.0, weights = 0.0;
    const Window around = Window{int(std::floor(x)), int(std::floor(y)), 2, 2}.within(values.bounds());
    for (int row = around.row; row < around.endRow(); ++row)
        for (int col = around.col; col < around.endCol(); ++col)
            if (const float value = values(col, row); !std::isnan(value)) {
                const double weight = (1.0 - std::abs(x - col)) * (1.0 - std::abs(y - row));
                sum += weight * value;
                weights += weight;
            }
    return float(sum / weights);
}

Grid readAveraged(const RasterSource& source, const Window& coarseWindow, int factor, const Progress& progress)
{
    return factor == 1 ? source.read(coarseWindow) : source.readCoarse(coarseWindow, factor, progress);
}

Grid RasterSource::readCoarse(const Window& coarseWindow, int factor, const Progress& progress) const
{
    // Wide and low pieces suit files stored in rows as well as in tiles.
    constexpr int pieceWidth = 8192, pieceHeight = 256;
    Grid means(coarseWindow.width, coarseWindow.height, noData);
    const std::vector<Window> pieces = coarseWindow.within(georef().bounds().coarsened(factor))
                                           .cut(ceilDiv(pieceWidth, factor), ceilDiv(pieceHeight, factor));
    for (const Window& piece : pieces) {
        const Grid fine = read({piece.col * factor, piece.row * factor, piece.width * factor, piece.height * factor});
        means.paste(blockMeans(fine, factor), piece.col - coarseWindow.col, piece.row - coarseWindow.row);
        progress.advance(1.0 / double(pieces.size()));
    }
    return means;
}

} // namespace firnlight
