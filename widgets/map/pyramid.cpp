#include "widgets/map/pyramid.h"

#include <cmath>

namespace firnlight {
namespace {

/// 32 MB: a 10,000 x 10,000 DEM then keeps every fourth cell, and a zoom beyond that reads few enough.
constexpr std::size_t mostCellsKept = 8'000'000;

Grid halved(const Grid& fine, bool averaged)
{
    Grid coarse(ceilDiv(fine.width(), 2), ceilDiv(fine.height(), 2));
    for (int row = 0; row < coarse.height(); ++row) {
        const float* upper = fine.row(2 * row);
        const float* lower = fine.row(std::min(2 * row + 1, fine.height() - 1));
        for (int col = 0; col < coarse.width(); ++col) {
            const int left = 2 * col, right = std::min(left + 1, fine.width() - 1);
            float sum = 0.0F, count = 0.0F;
            for (const float value : {upper[left], upper[right], lower[left], lower[right]})
                if (!std::isnan(value) && (averaged || count == 0.0F)) {
                    sum += value;
                    count += 1.0F;
                }
            coarse(col, row) = count > 0.0F ? sum / count : noData;
        }
    }
    return coarse;
}

Grid readThinned(const RasterSource& source, const Window& window, int factor, const Progress& progress)
{
    Grid values(window.width, window.height, noData);
    const int side = std::max(1, 1024 / factor);
    const std::vector<Window> pieces = window.cut(side, side);
    for (const Window& piece : pieces) {
        Grid part = source.read({piece.col * factor, piece.row * factor, piece.width * factor, piece.height * factor});
        for (int done = 1; done < factor; done *= 2)
            part = halved(part, false);
        values.paste(part, piece.col - window.col, piece.row - window.row);
        progress.advance(1.0 / static_cast<double>(pieces.size()));
    }
    return values;
}

class Overview final : public RasterSource {
public:
    Overview(PyramidPtr pyramid, int factor)
        : m_pyramid(std::move(pyramid)), m_factor(factor), m_georef(m_pyramid->georef().coarsened(factor))
    {
    }
    [[nodiscard]] const Georef& georef() const override { return m_georef; }
    [[nodiscard]] Grid read(const Window& window) const override
    {
        const Pyramid::Piece piece = m_pyramid->read(window, m_factor);
        return piece.values->crop(window.relativeTo(piece.window), noData);
    }

private:
    PyramidPtr m_pyramid;
    int m_factor;
    Georef m_georef;
};

} // namespace

Pyramid::Pyramid(RasterPtr source, bool averaged, const Progress& progress)
    : m_source(std::move(source)), m_georef(m_source->georef()), m_averaged(averaged),
      m_finestKept(factorFor(m_georef.bounds(), mostCellsKept))
{
    m_levels[m_finestKept] =
        std::make_shared<Grid>(readSource(m_georef.bounds().coarsened(m_finestKept), m_finestKept, progress));
}

Pyramid::Pyramid(Grid values, Georef georef) : m_georef(std::move(georef)), m_finestKept(1)
{
    m_levels[1] = std::make_shared<Grid>(std::move(values));
}

Pyramid::Pyramid(RasterPtr source) : m_source(std::move(source)), m_georef(m_source->georef()) {}

int Pyramid::factorFor(const Window& window, std::size_t mostCells) noexcept
{
    int factor = 1;
    while (window.coarsened(factor).cells() > std::max<std::size_t>(mostCells, 4))
        factor *= 2;
    return factor;
}

Grid Pyramid::readSource(const Window& window, int factor, const Progress& progress) const
{
    if (factor == 1)
        return m_source->read(window);
    return m_averaged ? readAveraged(*m_source, window, factor, progress)
                      : readThinned(*m_source, window, factor, progress);
}

Pyramid::Piece Pyramid::read(const Window& window, int factor, const Progress& progress) const
{
    if (m_finestKept == 0 || factor < m_finestKept)
        return {std::make_shared<Grid>(readSource(window, factor, progress)), window};
    const std::scoped_lock lock(m_mutex);
    for (int finer = m_finestKept; finer < factor; finer *= 2)
        if (!m_levels.contains(2 * finer))
            m_levels[2 * finer] = std::make_shared<Grid>(halved(*m_levels.at(finer), m_averaged));
    const auto& level = m_levels.at(factor);
    return {level, level->bounds()};
}

float Pyramid::valueAt(CellPoint cell) const
{
    if (!(cell.col >= 0.0 && cell.row >= 0.0 && cell.col < m_georef.width && cell.row < m_georef.height))
        return noData;
    const int col = static_cast<int>(cell.col), row = static_cast<int>(cell.row);
    const Piece piece = read({col, row, 1, 1}, 1);
    return (*piece.values)(col - piece.window.col, row - piece.window.row);
}

RasterPtr levelOf(PyramidPtr pyramid, int factor)
{
    return std::make_shared<Overview>(std::move(pyramid), factor);
}

} // namespace firnlight
