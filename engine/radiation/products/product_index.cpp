#include "engine/radiation/products/product_index.h"

#include "engine/core/parallel.h"
#include "engine/radiation/model/timeline.h"
#include "engine/radiation/products/smooth_field.h"

namespace firnlight {
namespace {

/// Under a fainter clear sky, twilight and small errors of time swamp the ratio to it.
constexpr float steadyClearWm2 = 40.0F;
/// The same for the mean of a day or more, which only the edge of the polar night falls below.
constexpr float steadyDailyClearWm2 = 2.0F;
constexpr float mostExtraDiffuseWm2 = 100.0F;
constexpr double leaningReachS = 3.0 * secondsPerHour;

bool lastsDays(const ProductStep& step)
{
    return step.interval.seconds() >= 0.99 * secondsPerDay;
}

std::vector<Sun> sunsDuring(Interval interval, double stepSeconds)
{
    std::vector<Sun> suns;
    for (const Interval piece : timeSteps(interval, stepSeconds))
        suns.push_back(sunAt(piece.middle()));
    return suns;
}

/// The anchored split with Erbs's daily curve.
float dailyBeamIndex(double index, double clearness, const Vec3& up, const Vec3& sun)
{
    const auto tangent = [](double sine) { return sine / std::sqrt(std::max(1.0 - sine * sine, 1e-12)); };
    const double sunsetRad = std::acos(std::clamp(-tangent(up.z) * tangent(sun.z), -1.0, 1.0));
    return float(index * (1.0 - cloudWeight(diffuseFractionErbsDaily(index * clearness, sunsetRad),
                                            diffuseFractionErbsDaily(clearness, sunsetRad))));
}

} // namespace

ProductIndex::ProductIndex(const Product& product, const CoarseCells& coarse, DownscaleMethod method, Split split,
                           double stepSeconds)
    : m_product(product), m_coarse(coarse), m_method(method), m_split(split), m_stepSeconds(stepSeconds)
{
}

ProductIndex::Step ProductIndex::measure(std::size_t index, const Progress& progress) const
{
    const ProductStep& step = m_product.steps()[index];
    std::vector<Sun> suns = sunsDuring(step.interval, m_stepSeconds);
    const auto seesSun = [&](const CoarseCell& cell) {
        return cell.hasTerrain() &&
               std::ranges::any_of(suns, [&](const Sun& sun) { return cell.up.dot(sun.direction) > 0.0; });
    };
    if (std::ranges::none_of(m_coarse.cells.values(), seesSun))
        return {};
    if (step.instant)
        suns = {sunAt(*step.instant)};

    const Grid global = m_product.read(index, m_coarse.window, Flux::Global);
    std::optional<Flux> split;
    for (const Flux flux : {Flux::DirectNormal, Flux::Diffuse, Flux::DirectHorizontal})
        split = m_method == DownscaleMethod::AllSky && m_product.has(flux) ? flux : split;
    const Grid part = split ? m_product.read(index, m_coarse.window, *split) : Grid();

    Step result{Array2D<Cell>(global.width(), global.height())};
    parallelFor(global.height(), [&](int row) {
        for (int col = 0; col < global.width(); ++col) {
            const CoarseCell& terrain = m_coarse.cells(col, row);
            if (!terrain.hasTerrain())
                continue;
            progress.throwIfCancelled();
            double direct = 0.0, normal = 0.0, diffuse = 0.0, top = 0.0, up = 0.0;
            for (const Sun& sun : suns)
                if (const double mu = terrain.up.dot(sun.direction); mu > 0.0) {
                    const SkyLight clear = terrain.clearLight(mu, sun.topWm2);
                    direct += clear.beamNormalWm2 * mu;
                    normal += clear.beamNormalWm2;
                    diffuse += clear.diffuseWm2;
                    top += sun.topWm2 * mu;
                    ++up;
                }
            const auto count = double(suns.size());
            Cell& cell = result.cells(col, row);
            cell = {std::max(global(col, row), 0.0F),
                    noData,
                    float((direct + diffuse) / count),
                    float(top / count),
                    float(up / count),
                    float(direct / count),
                    float(top / std::max(up, 1.0) / suns.front().topWm2)};
            const double clearPart = (split == Flux::DirectNormal ? normal : direct) / count;
            if (split && clearPart > 0.01)
                cell.beamIndex =
                    float(std::max(split == Flux::Diffuse ? cell.globalWm2 - part(col, row) : part(col, row), 0.0F) /
                          clearPart);
        }
    });
    const Window own = m_coarse.covering.relativeTo(m_coarse.window);
    for (int row = own.row; row < own.endRow(); ++row)
        for (const Cell& cell : std::span(&result.cells(own.col, row), own.width)) {
            result.usable = result.usable || !std::isnan(cell.globalWm2);
            result.holes = result.holes || (std::isnan(cell.globalWm2) && cell.clearWm2 > steadyClearWm2);
        }
    return result;
}

const ProductIndex::Step& ProductIndex::measured(std::size_t step)
{
    const auto known = m_steps.find(step);
    return known != m_steps.end() ? known->second : m_steps[step] = measure(step, {});
}

void ProductIndex::prepare(std::size_t first, std::size_t end, const Progress& progress)
{
    constexpr std::size_t kept = 32;
    std::erase_if(m_steps, [&](const auto& entry) { return entry.first + kept < first || entry.first > end + kept; });
    std::vector<std::optional<Step>> fresh(end - first);
    parallelFor(int(fresh.size()), [&](int i) {
        if (!m_steps.contains(first + i))
            fresh[i] = measure(first + i, progress);
    });
    for (std::size_t i = 0; i < fresh.size(); ++i)
        if (fresh[i])
            m_steps[first + i] = std::move(*fresh[i]);
}

bool ProductIndex::hasDaylight(std::size_t step)
{
    return !measured(step).cells.empty();
}

bool ProductIndex::isUsable(std::size_t step)
{
    return measured(step).usable;
}

bool ProductIndex::hasHoles(std::size_t step)
{
    return measured(step).holes;
}

/// The cell's index in the nearest step whose ratio is steady; noData if there is none nearby.
float ProductIndex::steadyNeighbourIndex(std::size_t step, std::size_t cell)
{
    const std::vector<ProductStep>& steps = m_product.steps();
    const Interval own = steps[step].interval;
    for (std::size_t distance = 1;; ++distance) {
        bool inReach = false;
        for (const std::size_t other :
             {step + distance, step - distance}) { // below 0 it wraps, and fails the next test
            if (other >= steps.size() || steps[other].interval.start >= own.end + leaningReachS ||
                steps[other].interval.end <= own.start - leaningReachS)
                continue;
            inReach = true;
            const Step& neighbour = measured(other);
            if (neighbour.usable && neighbour.cells[cell].clearWm2 >= steadyClearWm2 &&
                !std::isnan(neighbour.cells[cell].globalWm2))
                return neighbour.cells[cell].globalWm2 / neighbour.cells[cell].clearWm2;
        }
        if (!inReach)
            return noData;
    }
}

std::optional<LevelLight> ProductIndex::levelLight(std::size_t step, std::size_t cell)
{
    const Array2D<Cell>& cells = measured(step).cells;
    if (cells.empty() || std::isnan(cells[cell].globalWm2) || !(cells[cell].mu > 0.0F))
        return std::nullopt;
    const Cell& own = cells[cell];
    const double lit = own.sunUpShare;
    return LevelLight{own.globalWm2 / lit,       own.clearWm2 / lit,
                      own.clearDirectWm2 / lit,  own.mu,
                      own.topWm2 / lit / own.mu, pressureRatio(m_coarse.cells[cell].elevationM)};
}

float ProductIndex::splitBeamIndex(std::size_t step, std::size_t cell, float index)
{
    const std::vector<ProductStep>& steps = m_product.steps();
    std::array<LevelLight, 2> neighbours;
    std::size_t count = 0;
    for (const std::size_t other : {step - 1, step + 1}) { // below 0 it wraps
        const bool adjoins = other < steps.size() &&
                             steps[std::min(step, other)].interval.end == steps[std::max(step, other)].interval.start;
        if (const std::optional<LevelLight> light = adjoins ? levelLight(other, cell) : std::nullopt)
            neighbours[count++] = *light;
    }
    LevelLight now = levelLight(step, cell).value_or(LevelLight{});
    now.globalWm2 = index * now.clearWm2;
    return float(beamIndexOf(m_split, now, std::span(neighbours).first(count)));
}

CoarseSky ProductIndex::sky(std::size_t index)
{
    const ProductStep& step = m_product.steps()[index];
    const Array2D<Cell>& cells = measured(index).cells;
    const Grid none(cells.width(), cells.height(), noData);
    CoarseSky sky{none, none, none, none};
    const Vec3 sun = sunAt(step.interval.middle()).direction;
    bool hasExtra = false;
    for (std::size_t i = 0; i < cells.size(); ++i) {
        const Cell& cell = cells[i];
        if (std::isnan(cell.globalWm2))
            continue;
        const float steadyWm2 = lastsDays(step) ? steadyDailyClearWm2 : steadyClearWm2;
        const float ratio = cell.clearWm2 > 0.0F ? cell.globalWm2 / cell.clearWm2 : INFINITY;
        const float trust = std::min(1.0F, cell.clearWm2 / steadyWm2);
        float k = ratio;
        if (trust < 1.0F && m_method == DownscaleMethod::Paper) {
            constexpr float highestFactor = 2.0F; // the rest is spread evenly, or the first lit step would spike
            k = cell.clearWm2 > 0.0F ? std::min(ratio, highestFactor) : 0.0F;
        } else if (trust < 1.0F) {
            const float neighbour = lastsDays(step) ? noData : steadyNeighbourIndex(index, i);
            k = std::min(cell.globalWm2 / steadyWm2, 1.5F) +
                (1.0F - trust) * (std::isnan(neighbour) ? std::min(ratio, 1.0F) : neighbour);
            k = step.instant ? k : std::min(k, ratio); // a mean keeps its energy
        }
        sky.index[i] = k;
        constexpr float onPeaks = 0.96F; // whose clear sky is brighter than the cell's
        sky.highestIndex[i] = trust < 1.0F ? noData : onPeaks * cell.topWm2 / cell.clearWm2;
        const bool carriesRest = !step.instant && k < ratio && cell.sunUpShare > 0.0F;
        sky.extraDiffuseWm2[i] =
            carriesRest ? std::min((cell.globalWm2 - k * cell.clearWm2) / cell.sunUpShare, mostExtraDiffuseWm2) : 0.0F;
        hasExtra = hasExtra || carriesRest;

        if (m_method == DownscaleMethod::Paper)
            sky.beamIndex[i] = k;
        else if (!std::isnan(cell.beamIndex))
            sky.beamIndex[i] = std::lerp(std::min(cell.beamIndex, k), cell.beamIndex, trust * trust);
        else if (lastsDays(step) && cell.topWm2 > 0.0F)
            sky.beamIndex[i] = dailyBeamIndex(k, cell.clearWm2 / cell.topWm2, m_coarse.cells[i].up, sun);
        else if (m_split != Split::Anchored)
            sky.beamIndex[i] = splitBeamIndex(index, i, k);
    }
    fillFromNeighbours(sky.index);
    if (!fillFromNeighbours(sky.beamIndex))
        sky.beamIndex = {};
    if (!hasExtra || !fillFromNeighbours(sky.extraDiffuseWm2))
        sky.extraDiffuseWm2 = {};
    return sky;
}

} // namespace firnlight
