#include "engine/radiation/kernels/block_light.h"

#include "engine/core/parallel.h"
#include "engine/radiation/kernels/light_fit.h"

namespace firnlight {

static_assert(SkyPatch::stride == blockSide);

struct BlockLight::Scratch {
    BlockTerrain terrain;
    BlockAir air;
    alignas(64) BlockPlane gain;
    SkyPatch patch;
    std::vector<BlockStep> steps;
};

BlockLight::BlockLight(const Relief& relief, const Normals& normals, const LightModel& model)
    : m_relief(relief), m_normals(normals), m_model(model), m_blocks(normals.x.bounds().cut(blockSide, blockSide)),
      m_ranges(m_blocks.size())
{
    const auto read = [&](const RasterPtr& field) { return field ? field->read(relief.window()) : Grid(); };
    if (model.clearSky.model == ClearSkyModel::Yang) {
        m_aod550 = read(model.aod550);
        m_waterCm = read(model.waterCm);
    }
    m_gain = read(model.clearSkyGain);
    parallelFor(int(m_blocks.size()), [&](int index) {
        const Window cells = onDem(m_blocks[index]);
        float lowM = INFINITY, highM = -INFINITY;
        for (int row = cells.row; row < cells.endRow(); ++row)
            for (int col = cells.col; col < cells.endCol(); ++col) {
                const float elevationM = relief.elevationM(col, row);
                lowM = elevationM < lowM ? elevationM : lowM;
                highM = elevationM > highM ? elevationM : highM;
            }
        m_ranges[index] = {0.5F * (lowM + highM), std::max(0.5F * (highM - lowM), 1.0F)};
    });
}

Window BlockLight::onDem(const Window& block) const noexcept
{
    return {m_relief.window().col + block.col, m_relief.window().row + block.row, block.width, block.height};
}

void BlockLight::loadCells(const Window& block, HeightRange range, double latDeg, Scratch& scratch) const
{
    BlockTerrain& terrain = scratch.terrain;
    terrain.cols = block.width;
    terrain.rows = block.height;
    const auto copy = [&](const Grid& from, const Window& cells, BlockPlane& to, float otherwise) {
        for (int row = 0; row < cells.height; ++row) {
            const float* values = from.row(cells.row + row) + cells.col;
            // A block's rows lie too far apart for the processor to fetch them ahead by itself.
            constexpr int rowsAhead = 8, cellsPerCacheLine = 16;
            const float* ahead = from.row(cells.row + std::min(row + rowsAhead, cells.height - 1)) + cells.col;
            for (int col = 0; col <= cells.width; col += cellsPerCacheLine)
                __builtin_prefetch(ahead + col);
            float* out = &to[std::size_t{blockSide} * row];
            for (int col = 0; col < cells.width; ++col)
                out[col] = std::isnan(values[col]) ? otherwise : values[col];
            std::fill(out + cells.width, out + blockSide, otherwise);
        }
    };
    copy(m_relief.near(), onDem(block).relativeTo(m_relief.nearWindow()), terrain.height, range.middleM);
    copy(m_normals.x, block, terrain.normalX, 0.0F);
    copy(m_normals.y, block, terrain.normalY, 0.0F);
    copy(m_normals.z, block, terrain.normalZ, 0.0F);
    if (!m_gain.empty())
        copy(m_gain, block, scratch.gain, 1.0F);
    for (int i = 0; i < block.height * blockSide && !(m_aod550.empty() && m_waterCm.empty()); ++i) {
        const int col = block.col + std::min(i % blockSide, block.width - 1), row = block.row + i / blockSide;
        ClearSky sky = m_model.clearSky;
        if (!m_aod550.empty() && !std::isnan(m_aod550(col, row)))
            sky.aod550 = m_aod550(col, row);
        if (!m_waterCm.empty() && !std::isnan(m_waterCm(col, row)))
            sky.waterCm = m_waterCm(col, row);
        const YangAir air = sky.yangAir(terrain.height[i], latDeg);
        scratch.air.pressureRatio[i] = float(air.pressureRatio);
        scratch.air.beta[i] = float(air.beta);
        scratch.air.waterCm[i] = float(air.waterCm);
    }
    const float perM = 1.0F / range.halfM;
    for (int i = 0; i < block.height * blockSide; ++i)
        terrain.height[i] = (terrain.height[i] - range.middleM) * perM;
}

BlockStep BlockLight::prepare(const SunStep& step, const GroundFrame& ground, double latDeg, HeightRange range) const
{
    const Vec3& sun = step.sun.direction;
    const double mu = ground.up.dot(sun);
    BlockStep out{float(sun.x),
                  float(sun.y),
                  float(sun.z),
                  float(mu),
                  float(ground.colStepM.dot(sun) / earthRadiusM),
                  float(ground.rowStepM.dot(sun) / earthRadiusM)};
    out.topWm2 = float(step.sun.topWm2);
    out.perTopWm2 = 1.0F / out.topWm2;
    out.weight = float(step.weight);

    // Chebyshev nodes in height, at the middle of the range of mu that is above the horizon.
    constexpr double node = 0.8660254, leastMu = 1e-6;
    const double spread = 0.5 * blockSide * (std::abs(out.muPerCol) + std::abs(out.muPerRow));
    const double fitMu = std::max(leastMu, 0.5 * (std::max(mu - spread, 0.0) + mu + spread));
    const double muStep = std::max(1e-5, 0.5 * spread);
    const auto light = [&](double atMu, double height) {
        return m_model.clearSky.light(atMu, step.sun.topWm2, range.middleM + range.halfM * height, latDeg);
    };
    const SkyLight low = light(fitMu, -node), centre = light(fitMu, 0.0), high = light(fitMu, node),
                   higherSun = light(fitMu + muStep, 0.0);
    const auto fit = [&](double SkyLight::*part) {
        const double perMu = (higherSun.*part - centre.*part) / muStep;
        return BlockTerm{float(centre.*part + perMu * (mu - fitMu)), float((high.*part - low.*part) / (2.0 * node)),
                         float((high.*part + low.*part - 2.0 * centre.*part) / (2.0 * node * node)), float(perMu)};
    };
    out.beam = fit(&SkyLight::beamNormalWm2);
    out.diffuse = fit(&SkyLight::diffuseWm2);
    if (m_model.diffuse == DiffuseModel::Perez)
        out.perez = PerezSun::at(fitMu, step.sun.topWm2);
    return out;
}

void BlockLight::add(std::size_t index, std::span<const SunStep> steps, const SkyField* field, BlockSums& sums) const
{
    const Window &block = m_blocks[index], cells = onDem(block);
    const HeightRange range = m_ranges[index];
    if (std::isnan(range.middleM))
        return;
    thread_local const auto scratch = std::make_unique<Scratch>();
    const GroundFrame ground = m_relief.dem().geometry().frameAtCentreOf({cells.col, cells.row, blockSide, blockSide});
    const double latDeg = placeUnder(ground.up).latDeg;
    loadCells(block, range, latDeg, *scratch);
    scratch->steps.clear();
    for (const SunStep& step : steps) {
        scratch->steps.push_back(prepare(step, ground, latDeg, range));
        scratch->steps.back().open = step.mask->block(block.col / blockSide, block.row / blockSide);
    }

    const bool airVaries = !(m_aod550.empty() && m_waterCm.empty());
    BlockSky sky{
        .gain = m_gain.empty() ? nullptr : scratch->gain.data(), .diffuse = m_model.diffuse, .withParts = m_withParts};
    if (airVaries) {
        sky.clearBeamWm2 = scratch->air.beamWm2.data();
        sky.clearDiffuseWm2 = scratch->air.diffuseWm2.data();
    }
    for (std::size_t first = 0, end = 0; first < steps.size(); first = end) {
        end = field ? first + 1 : steps.size();
        if (field) {
            const long key = field->stateKey(steps[first].time);
            while (end < steps.size() && field->stateKey(steps[end].time) == key)
                ++end;
            SkyPatch& patch = scratch->patch;
            patch.hasBeamIndex = patch.hasExtraDiffuse = patch.scalesSlopeLight = false;
            field->fill(steps[first].time, cells, patch);
            sky.index = patch.index.data();
            sky.scalesSlopeLight = patch.scalesSlopeLight;
            sky.beamIndex = patch.hasBeamIndex ? patch.beamIndex.data() : nullptr;
            sky.extraDiffuseWm2 = patch.hasExtraDiffuse ? patch.extraDiffuseWm2.data() : nullptr;
        }
        const std::span<const BlockStep> alike = std::span(scratch->steps).subspan(first, end - first);
        if (!airVaries)
            addSmoothLight(scratch->terrain, sky, alike, sums);
        for (std::size_t i = 0; airVaries && i < alike.size(); ++i) {
            yangOnBlock(alike[i], block.height, scratch->air);
            addBlockLight(scratch->terrain, sky, alike.subspan(i, 1), sums);
        }
    }
}

} // namespace firnlight
