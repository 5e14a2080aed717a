#include "engine/radiation/maps/terrain_light.h"

#include "engine/core/parallel.h"
#include "engine/radiation/kernels/block_light.h"
#include "engine/radiation/model/albedo.h"
#include "engine/radiation/model/timeline.h"
#include "engine/radiation/reflection/neighbour_reflection.h"
#include "engine/terrain/sky_view.h"

#include <map>
#include <utility>

namespace firnlight {
namespace {

/// Steps that share one pass over the window's memory.
constexpr std::size_t batchSteps = 48;
/// Suns that share one pass over the terrain. More would push their sweeps out of the first cache.
constexpr int sunsPerPass = 4;

/// The window, and with reflection from neighbours the slopes around it that light it.
Window litWindow(const Dem& dem, const Window& window, const LightModel& model)
{
    return model.reflection == Reflection::Neighbours
               ? window.grown(NeighbourReflection::marginCells(dem)).within(dem.bounds())
               : window;
}

} // namespace

struct TerrainLight::State {
    Window window;
    LightModel model;
    SkySourcePtr source;
    TerrainLightOptions options;
    Relief relief;
    std::unique_ptr<SkyField> field;
    Normals normals;
    Grid horizonBand; ///< only for the Perez sky
    Grid skyView;
    ShadowCaster caster;
    BlockLight blocks;
    Grid albedo; ///< only for a raster
    std::optional<NeighbourReflection> neighbours;

    std::vector<BlockSums> sums;
    float evenAlbedo = 0.0F;
    /// What the albedos of earlier days reflected more than `evenAlbedo` would have.
    std::vector<BlockPlane> reflectedMore;
    double weight = 0.0;

    Interval sharingPeriod;
    int sharingDays = 1;
    int sharedDay = -1;
    std::map<UnixTime, std::shared_ptr<const SunMask>> sharedMasks;

    State(const Dem& dem, const Window& cells, LightModel light, SkySourcePtr sky, const TerrainLightOptions& settings,
          const Progress& progress)
        : window(cells), model(std::move(light)), source(std::move(sky)), options(settings),
          relief(dem, litWindow(dem, window, model), progress.part(0.1)),
          field(source ? source->over(relief.dem(), relief.window(), model, options.stepSeconds, progress.part(0.0))
                       : nullptr),
          normals(surfaceNormals(relief)),
          skyView(firnlight::skyView(relief, normals,
                                     model.solidAngleSkyView ? SkyViewKind::SolidAngle : SkyViewKind::Slope,
                                     progress.part(model.reflection == Reflection::Neighbours ? 0.1 : 0.9),
                                     model.diffuse == DiffuseModel::Perez ? &horizonBand : nullptr)),
          caster(relief), blocks(relief, normals, model)
    {
        if (model.reflection == Reflection::Neighbours)
            neighbours.emplace(relief, normals, skyView, cellAlbedo(model.albedo, relief.window()), progress.part(0.8),
                               window);
        else if (model.reflection == Reflection::Simple && model.albedo.field)
            albedo = surroundingAlbedo(model.albedo, dem, window);
        sums.resize(blocks.blocks().size());
        evenAlbedo = model.reflection == Reflection::Simple ? float(model.albedo.number) : 0.0F;
    }

    void changeAlbedo(float next)
    {
        const float fall = std::exchange(evenAlbedo, next) - next;
        if (fall == 0.0F || weight == 0.0)
            return;
        reflectedMore.resize(sums.size());
        parallelFor(int(sums.size()), [&](int block) {
            for (std::size_t i = 0; i < reflectedMore[block].size(); ++i)
                reflectedMore[block][i] += fall * sums[block].horizontal[i];
        });
    }

    [[nodiscard]] bool isSunUpAnywhere(const Vec3& sun) const
    {
        constexpr double bulge = 2e-4; // of the ground between the corners
        const Window& cells = relief.window();
        for (const int col : {cells.col, cells.endCol()})
            for (const int row : {cells.row, cells.endRow()})
                if (relief.dem().geometry().frameAt({double(col), double(row)}).up.dot(sun) > -bulge)
                    return true;
        return false;
    }

    /// The same time of day, on the middle one of the days that share their shadows.
    [[nodiscard]] UnixTime shadowTime(UnixTime time)
    {
        if (sharingDays <= 1)
            return time;
        const int day = int((time - sharingPeriod.start) / secondsPerDay), first = day / sharingDays * sharingDays;
        const int last = std::min(first + sharingDays, int(std::ceil(sharingPeriod.seconds() / secondsPerDay))) - 1;
        const int middle = (first + last) / 2;
        if (std::exchange(sharedDay, middle) != middle)
            sharedMasks.clear();
        return time + (middle - day) * secondsPerDay;
    }

    void castShadows(std::span<SunStep> steps, const Progress& progress)
    {
        std::vector<UnixTime> times;
        std::vector<Vec3> suns;
        std::vector<SunStep*> uncast;
        for (SunStep& step : steps) {
            times.push_back(shadowTime(step.time));
            if (const auto known = sharedMasks.find(times.back()); known != sharedMasks.end()) {
                step.mask = known->second;
            } else {
                suns.push_back(sunAt(times.back()).direction);
                uncast.push_back(&step);
            }
        }
        const int count = int(suns.size()), perPass = std::clamp(count / threadCount(), 1, sunsPerPass);
        parallelFor(ceilDiv(count, perPass), [&](int pass) {
            progress.throwIfCancelled();
            int next = pass * perPass;
            for (SunMask& mask : caster.cast(std::span(suns).subspan(next, std::min(perPass, count - next))))
                uncast[next++]->mask = std::make_shared<SunMask>(std::move(mask));
        });
        const std::size_t maskBytes = sums.size() * blockSide * blockSide / 8;
        for (std::size_t i = 0; i < steps.size() && sharingDays > 1; ++i)
            if ((sharedMasks.size() + 1) * maskBytes <= options.shadowCacheBytes)
                sharedMasks.emplace(times[i], steps[i].mask);
    }

    /// Moves one block's sums to the maps, with simple reflection.
    void collect(std::size_t index, LightMaps& maps)
    {
        const Window& block = blocks.blocks()[index];
        BlockSums& sum = sums[index];
        static constexpr std::array<float, blockSide> zeros{};
        std::array<float, blockSide> evenAlbedos{};
        evenAlbedos.fill(evenAlbedo);
        for (int row = 0; row < block.height; ++row) {
            const std::size_t first = std::size_t{blockSide} * row;
            const float *view = &skyView(block.col, block.row + row), *horizontal = &sum.horizontal[first];
            const float* albedos = albedo.empty() ? evenAlbedos.data() : &albedo(block.col, block.row + row);
            const float* band = horizonBand.empty() ? zeros.data() : &horizonBand(block.col, block.row + row);
            const float* more = reflectedMore.empty() ? zeros.data() : &reflectedMore[index][first];
            const auto fill = [&](Grid& map, auto valueAt) {
                if (map.empty())
                    return;
                float* out = &map(block.col, block.row + row);
                for (int col = 0; col < block.width; ++col) // the product is 0, or NaN in a void
                    out[col] = valueAt(col) + 0.0F * (view[col] + horizontal[col]);
            };
            const auto direct = [&](int col) { return sum.direct[first + col]; };
            const auto diffuse = [&](int col) {
                return sum.circumsolar[first + col] +
                       std::max(sum.isotropic[first + col] * view[col] + sum.band[first + col] * band[col], 0.0F);
            };
            const auto reflected = [&](int col) {
                return (albedos[col] * horizontal[col] + more[col]) * (1.0F - view[col]);
            };
            fill(maps.global, [&](int col) { return direct(col) + diffuse(col) + reflected(col); });
            fill(maps.direct, direct);
            fill(maps.diffuse, diffuse);
            fill(maps.reflected, reflected);
            fill(maps.horizontal, [&](int col) { return horizontal[col]; });
            fill(maps.sunshine, [&](int col) { return sum.sunshine[first + col]; });
        }
        sum = {};
    }

    void addNeighbours(LightMaps& maps, const Progress& progress) const
    {
        maps.reflected = neighbours->reflected(maps.global, maps.horizontal, weight, progress);
        for (std::size_t i = 0; i < maps.global.size(); ++i)
            maps.global[i] += maps.reflected[i];
        for (Grid* map : maps.all())
            if (!map->empty())
                *map = map->crop(window.relativeTo(relief.window()));
    }
};

TerrainLight::TerrainLight(const Dem& dem, const Window& window, const LightModel& model, SkySourcePtr sky,
                           const TerrainLightOptions& options, const Progress& progress)
    : m_state(std::make_unique<State>(dem, window, model, std::move(sky), options, progress))
{
}

TerrainLight::~TerrainLight() = default;

void TerrainLight::shareShadows(Interval period, int days)
{
    m_state->sharingPeriod = period;
    m_state->sharingDays = days;
}

void TerrainLight::sumGlobalOnly()
{
    m_state->blocks.sumGlobalOnly();
}

bool TerrainLight::beginDay(Interval day, const Progress& progress)
{
    if (const LightModel& model = m_state->model; model.albedoOn && model.reflection == Reflection::Simple)
        m_state->changeAlbedo(float(model.albedoOn(day.middle())));
    return !m_state->field || m_state->field->load(day, progress);
}

std::vector<Interval> TerrainLight::bridged() const
{
    return m_state->field ? m_state->field->bridged() : std::vector<Interval>();
}

void TerrainLight::add(Interval span, const Progress& progress)
{
    State& state = *m_state;
    const std::vector<UnixTime> changes = state.source ? state.source->changes(span) : std::vector<UnixTime>();
    std::vector<SunStep> steps;
    for (const Interval step : timeSteps(span, state.options.stepSeconds, changes))
        if (const Sun sun = sunAt(step.middle()); state.isSunUpAnywhere(sun.direction))
            steps.push_back({step.middle(), weightOf(step), sun});
    state.weight += weightOf(span);
    for (std::size_t first = 0; first < steps.size(); first += batchSteps) {
        const std::span batch = std::span(steps).subspan(first, std::min(batchSteps, steps.size() - first));
        state.castShadows(batch, progress);
        parallelFor(int(state.sums.size()), [&](int block) {
            progress.throwIfCancelled();
            state.blocks.add(block, batch, state.field.get(), state.sums[block]);
        });
        for (SunStep& step : batch)
            step.mask.reset();
        progress.advance(double(batch.size()) / double(steps.size()));
    }
    if (steps.empty())
        progress.advance(1.0);
}

LightMaps TerrainLight::take(bool withParts, const Progress& progress)
{
    State& state = *m_state;
    LightMaps maps;
    for (Grid* map : maps.all())
        if (map == &maps.global || (withParts && map != &maps.error) || (state.neighbours && map == &maps.horizontal))
            *map = Grid(state.skyView.width(), state.skyView.height());
    parallelFor(int(state.sums.size()), [&](int block) { state.collect(block, maps); });
    if (state.neighbours)
        state.addNeighbours(maps, progress);
    state.weight = 0.0;
    state.reflectedMore.clear();
    return maps;
}

const Relief& TerrainLight::relief() const noexcept
{
    return m_state->relief;
}

const Normals& TerrainLight::normals() const noexcept
{
    return m_state->normals;
}

const Grid& TerrainLight::horizonBand() const noexcept
{
    return m_state->horizonBand;
}

const Grid& TerrainLight::skyView() const noexcept
{
    return m_state->skyView;
}

} // namespace firnlight
