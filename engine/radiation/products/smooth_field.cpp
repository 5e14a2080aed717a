#include "engine/radiation/products/smooth_field.h"

#include "engine/radiation/products/coarse_cells.h"

namespace firnlight {
namespace {

/// The one or two cells, along one axis, that share a control point.
std::array<int, 2> cellsAround(int control, int cells)
{
    return {std::max(control - 1, 0) / 2, std::min(control / 2, cells - 1)};
}

/// How a cell's mean depends on the spline's coefficients in the 3 x 3 cells around it.
std::array<float, 9> stencilOf(const CoarseCell& cell)
{
    constexpr float share[3][3] = {{0.5F, 0.5F, 0.0F}, {0.0F, 1.0F, 0.0F}, {0.0F, 0.5F, 0.5F}}; // [control][cell]
    std::array<float, 9> stencil{};
    for (int control = 0; control < 9; ++control)
        for (int neighbour = 0; neighbour < 9; ++neighbour)
            stencil[neighbour] +=
                cell.basisMeans[control] * share[control / 3][neighbour / 3] * share[control % 3][neighbour % 3];
    return stencil;
}

/// Gauss-Seidel, kept from going negative. Cells without terrain keep their value.
Grid splineCoefficients(const Grid& values, const Array2D<CoarseCell>& cells)
{
    constexpr int mostPasses = 12;
    constexpr float closeEnough = 1e-3F; // the patches' middles take up the rest
    std::vector<std::array<float, 9>> stencils(cells.size());
    std::ranges::transform(cells.values(), stencils.begin(), stencilOf);
    Grid spline = values;
    for (int pass = 0, changed = 1; pass < mostPasses && changed > 0; ++pass) {
        changed = 0;
        for (int row = 0; row < values.height(); ++row)
            for (int col = 0; col < values.width(); ++col) {
                if (!cells(col, row).hasTerrain())
                    continue;
                const std::array<float, 9>& stencil = stencils[&cells(col, row) - cells.row(0)];
                float mean = 0.0F, own = 0.0F;
                for (int i = 0; i < 9; ++i) {
                    const int c = std::clamp(col + i % 3 - 1, 0, values.width() - 1),
                              r = std::clamp(row + i / 3 - 1, 0, values.height() - 1);
                    mean += stencil[i] * spline(c, r);
                    own += c == col && r == row ? stencil[i] : 0.0F;
                }
                const float next = std::max(0.0F, spline(col, row) + (values(col, row) - mean) / std::max(own, 0.5F));
                changed += std::abs(next - spline(col, row)) > closeEnough * values(col, row) ? 1 : 0;
                spline(col, row) = next;
            }
    }
    return spline;
}

/// Below this, a patch's middle has too little hold on the mean over its terrain.
constexpr float leastMiddleWeight = 0.04F;

Grid capsOf(const Grid& values, const Grid& ceilings)
{
    constexpr float mostOvershoot = 1.13F; // the clear sky's own slope across a cell adds a little
    Grid caps = values;
    for (int row = 0; row < values.height(); ++row)
        for (int col = 0; col < values.width(); ++col) {
            const Window around = Window{col, row, 1, 1}.grown(1).within(values.bounds());
            float brightest = 0.0F;
            for (int r = around.row; r < around.endRow(); ++r)
                brightest = std::max(brightest, std::ranges::max(std::span(&values(around.col, r), around.width)));
            caps(col, row) = std::fmax(
                std::fmin(mostOvershoot * brightest, ceilings.empty() ? noData : ceilings(col, row)), values(col, row));
        }
    return caps;
}

} // namespace

bool fillFromNeighbours(Grid& values)
{
    for (;;) {
        std::vector<std::pair<float*, float>> filled;
        bool anyMissing = false;
        for (int row = 0; row < values.height(); ++row)
            for (int col = 0; col < values.width(); ++col) {
                if (!std::isnan(values(col, row)))
                    continue;
                anyMissing = true;
                const Window around = Window{col, row, 1, 1}.grown(1).within(values.bounds());
                float sum = 0.0F, count = 0.0F;
                for (int r = around.row; r < around.endRow(); ++r)
                    for (const float value : std::span(&values(around.col, r), around.width)) {
                        sum += std::isnan(value) ? 0.0F : value;
                        count += std::isnan(value) ? 0.0F : 1.0F;
                    }
                if (count > 0.0F)
                    filled.emplace_back(&values(col, row), sum / count);
            }
        if (filled.empty())
            return !anyMissing;
        for (const auto& [cell, value] : filled)
            *cell = value;
    }
}

SmoothField::SmoothField(const Grid& values, const Array2D<CoarseCell>& cells, const Grid* ceilings)
    : m_controls(2 * values.width() + 1, 2 * values.height() + 1), m_scales(values.width(), values.height(), 1.0F),
      m_caps(values.width(), values.height(), INFINITY)
{
    // With its whole border at 1.6 times its mean, a patch sinks to a quarter of that mean in the middle.
    constexpr float highestBorder = 1.6F;
    constexpr int mostPasses = 10;
    const Grid spline = splineCoefficients(values, cells),
               caps = ceilings != nullptr ? capsOf(values, *ceilings) : m_caps;
    for (int j = 0; j < m_controls.height(); ++j)
        for (int i = 0; i < m_controls.width(); ++i) {
            float mean = 0.0F, cap = INFINITY;
            for (const int row : cellsAround(j, values.height()))
                for (const int col : cellsAround(i, values.width())) {
                    mean += 0.25F * spline(col, row);
                    cap = cells(col, row).hasTerrain()
                              ? std::min({cap, highestBorder * values(col, row), caps(col, row)})
                              : cap;
                }
            m_controls(i, j) = i % 2 == 1 && j % 2 == 1 ? mean : std::min(mean, cap);
        }
    for (int pass = 1, unmatched = 1; pass <= mostPasses && unmatched > 0; ++pass) {
        unmatched = 0;
        for (int row = 0; row < values.height(); ++row)
            for (int col = 0; col < values.width(); ++col) {
                if (!cells(col, row).hasTerrain())
                    continue;
                const float scale = m_scales(col, row) = matchByMiddle(col, row, values(col, row), cells(col, row));
                if (std::abs(scale - 1.0F) < 1e-3F || pass == mostPasses)
                    continue;
                // The border moves too, and the neighbours make up for that in the next pass.
                ++unmatched;
                for (int i = 0; i < 9; ++i)
                    m_controls(2 * col + i % 3, 2 * row + i / 3) *= scale;
            }
    }
    for (std::size_t i = 0; i < caps.size() && ceilings != nullptr; ++i)
        flatten(int(i) % caps.width(), int(i) / caps.width(), caps[i], cells[i]);
}

void SmoothField::flatten(int col, int row, float cap, const CoarseCell& cell) noexcept
{
    constexpr int side = 20;
    // The cell's terrain counts as the box with its centre and spread, which the means of the basis give.
    std::array<float, 2> centre{}, square{};
    for (int i = 0; i < 9; ++i)
        for (const auto& [axis, power] : {std::pair{0, i % 3}, {1, i / 3}}) {
            centre[axis] += 0.5F * float(power) * cell.basisMeans[i];
            square[axis] += power == 2 ? cell.basisMeans[i] : 0.0F;
        }
    const auto position = [&](int axis, int sample) {
        const float width = std::sqrt(12.0F * std::max(square[axis] - centre[axis] * centre[axis], 0.0F));
        return std::clamp(centre[axis] + width * ((float(sample) + 0.5F) / side - 0.5F), 0.0F, 1.0F);
    };
    const auto meanOverTerrain = [&] {
        float sum = 0.0F;
        for (int j = 0; j < side; ++j)
            for (int i = 0; i < side; ++i)
                sum += at(col, row, position(0, i), position(1, j));
        return sum / (side * side);
    };
    float& middle = m_controls(2 * col + 1, 2 * row + 1);
    const bool canBite = cell.hasTerrain() && (middle * m_scales(col, row) > cap || m_scales(col, row) > 1.0F);
    const float wanted = canBite ? meanOverTerrain() : 0.0F;
    m_caps(col, row) = cap;
    for (int round = 0; canBite && round < 12; ++round) {
        const float lacking = wanted - meanOverTerrain();
        if (std::abs(lacking) < 1e-3F * wanted)
            break;
        const float gain = lacking > 0.0F ? float(1 + round) : 1.0F;
        if (cell.basisMeans[4] > leastMiddleWeight)
            middle += gain * lacking / cell.basisMeans[4];
        else
            m_scales(col, row) *= 1.0F + gain * lacking / wanted;
    }
}

float SmoothField::matchByMiddle(int col, int row, float value, const CoarseCell& cell) noexcept
{
    constexpr float deepestDip = 0.2F, mostScale = 4.0F;
    float& middle = m_controls(2 * col + 1, 2 * row + 1);
    if (const float weight = cell.basisMeans[4]; weight > leastMiddleWeight) {
        float change = (value - meanOver(col, row, cell)) / weight;
        m_scales(col, row) = 1.0F;
        for (int i = 0; i < 9 && middle + change < 0.0F; ++i) {
            const int probeCol = 1 + i % 3, probeRow = 1 + i / 3;
            const float across = 0.25F * float(probeCol), down = 0.25F * float(probeRow);
            change = std::max(change, std::min(0.0F, (deepestDip * value - at(col, row, across, down)) /
                                                         (basis(across)[1] * basis(down)[1])));
        }
        middle += change;
    }
    const float mean = meanOver(col, row, cell);
    return mean > 0.0F ? std::min(value / mean, mostScale) : 1.0F;
}

float SmoothField::meanOver(int col, int row, const CoarseCell& cell) const noexcept
{
    float mean = 0.0F;
    for (int i = 0; i < 9; ++i)
        mean += cell.basisMeans[i] * m_controls(2 * col + i % 3, 2 * row + i / 3);
    return mean;
}

} // namespace firnlight
