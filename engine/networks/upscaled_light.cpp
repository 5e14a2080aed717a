#include "engine/networks/upscaled_light.h"

#include "engine/core/parallel.h"
#include "engine/sun/position.h"
#include "engine/terrain/sky_view.h"

#include <numeric>

namespace firnlight {

UpscaledLight::UpscaledLight(const Upscaling& upscaling, const Dem& dem, const Window& window, const Progress& progress)
    : m_upscaling(upscaling), m_relief(dem, window, progress.part(0.2)), m_normals(surfaceNormals(m_relief)),
      m_skyView(skyView(m_relief, m_normals, SkyViewKind::Slope, progress.part(0.8))), m_shadows(m_relief),
      m_beamSum(window.width, window.height), m_restSum{.residual = std::vector<double>(upscaling.names().size() + 1)}
{
}

Grid UpscaledLight::sunlitAt(UnixTime time) const
{
    const Vec3 sun = sunAt(time).direction;
    Grid sunlit = litMap(m_relief, m_normals, m_shadows.cast(sun), sun);
    for (std::size_t i = 0; i < sunlit.size(); ++i)
        sunlit[i] *= float(sun.x) * m_normals.x[i] + float(sun.y) * m_normals.y[i] + float(sun.z) * m_normals.z[i];
    return sunlit;
}

void UpscaledLight::residualTerms(int col, int row, std::span<double> terms) const noexcept
{
    const Window& window = m_relief.window();
    m_upscaling.residualTerms(m_relief.dem().geometry().frameAt({window.col + col + 0.5, window.row + row + 0.5}).up,
                              terms);
}

bool UpscaledLight::beginDay(Interval day, const Progress&)
{
    return std::ranges::all_of(m_upscaling.stepsIn(day), &Upscaling::Step::isKnown);
}

void UpscaledLight::add(const UpscaledField& field, UnixTime time, double weight)
{
    m_restSum.pattern.sky += weight * field.pattern.sky;
    m_restSum.pattern.constant += weight * field.pattern.constant;
    for (std::size_t i = 0; i < field.residual.size(); ++i)
        m_restSum.residual[i] += weight * field.residual[i];
    if (field.pattern.beam <= 0.0)
        return;
    const Grid sunlit = sunlitAt(time);
    for (std::size_t i = 0; i < sunlit.size(); ++i)
        m_beamSum[i] += weight * field.pattern.beam * sunlit[i];
}

void UpscaledLight::add(Interval span, const Progress& progress)
{
    const std::span<const Upscaling::Step> steps = m_upscaling.stepsIn(span);
    for (const Upscaling::Step& step : steps) {
        if (span.isInstant())
            add(m_upscaling.fieldAt(step, span.start), span.start, 1.0);
        for (const Interval piece : m_upscaling.piecesOf(step))
            if (const double seconds = piece.overlapSeconds(span); seconds > 0.0)
                add(m_upscaling.fieldAt(step, piece.middle()), piece.middle(), seconds);
        progress.advance(1.0 / static_cast<double>(steps.size()));
    }
}

LightMaps UpscaledLight::take(bool, const Progress& progress)
{
    LightMaps maps{.global = m_skyView};
    parallelFor(m_skyView.height(), [&](int row) {
        progress.throwIfCancelled();
        std::vector<double> terms(m_restSum.residual.size());
        for (int col = 0; col < m_skyView.width(); ++col) {
            residualTerms(col, row, terms);
            const double light = std::exchange(m_beamSum(col, row), 0.0) +
                                 m_restSum.pattern.at(0.0, m_skyView(col, row)) +
                                 std::inner_product(terms.begin(), terms.end(), m_restSum.residual.begin(), 0.0);
            // A kriged residual can outweigh the pattern in deep shade.
            maps.global(col, row) = light < 0.0 ? 0.0F : static_cast<float>(light);
        }
    });
    m_restSum = {.residual = std::vector<double>(m_restSum.residual.size())};
    return maps;
}

void UpscaledLight::addTo(ZoneSums& sums, const Array2D<int>& zones, const Progress& progress) const
{
    const int zoneCount = sums.lightWm2.width();
    std::vector<double> terms(m_restSum.residual.size()), skyViews(zoneCount);
    Array2D<double> termSums(static_cast<int>(terms.size()), zoneCount);
    const auto counts = [&](std::size_t cell) { return zones[cell] >= 0 && !std::isnan(m_skyView[cell]); };
    for (int row = 0; row < zones.height(); ++row)
        for (int col = 0; col < zones.width(); ++col)
            if (const int zone = zones(col, row); counts(static_cast<std::size_t>(row) * zones.width() + col)) {
                ++sums.cells[zone];
                skyViews[zone] += m_skyView(col, row);
                residualTerms(col, row, terms);
                std::transform(terms.begin(), terms.end(), termSums.row(zone), termSums.row(zone), std::plus());
            }

    const auto addPiece = [&](const UpscaledField& field, UnixTime time, double share, std::vector<double>& light) {
        // The last residual term is 1 in each cell, so its sum counts the cells.
        for (int zone = 0; zone < zoneCount; ++zone)
            light[zone] +=
                share * std::inner_product(field.residual.begin(), field.residual.end(), termSums.row(zone),
                                           field.pattern.sky * skyViews[zone] +
                                               field.pattern.constant * termSums(termSums.width() - 1, zone));
        const Grid sunlit = field.pattern.beam > 0.0 ? sunlitAt(time) : Grid();
        for (std::size_t cell = 0; cell < sunlit.size(); ++cell)
            if (counts(cell))
                light[zones[cell]] += share * field.pattern.beam * sunlit[cell];
    };
    parallelFor(sums.lightWm2.height(), [&](int number) {
        const Upscaling::Step& step = m_upscaling.steps()[number];
        std::vector<double> light(zoneCount);
        for (const Interval piece : m_upscaling.piecesOf(step))
            addPiece(m_upscaling.fieldAt(step, piece.middle()), piece.middle(),
                     piece.seconds() / step.interval.seconds(), light);
        for (int zone = 0; zone < zoneCount; ++zone)
            sums.lightWm2(zone, number) += static_cast<float>(light[zone]);
        progress.advance(1.0 / sums.lightWm2.height());
    });
}

double upscaledMeanWm2(const Upscaling& upscaling, const ZoneSums& sums, Interval span, std::optional<int> zone)
{
    const int first = zone.value_or(0), count = zone ? 1 : sums.lightWm2.width();
    const double cells = std::accumulate(&sums.cells[first], &sums.cells[first] + count, 0.0);
    double energy = 0.0, seconds = 0.0;
    for (const Upscaling::Step& step : upscaling.stepsIn(span)) {
        if (!step.isKnown())
            return NAN;
        const float* light = sums.lightWm2.row(static_cast<int>(&step - upscaling.steps().data())) + first;
        energy += std::max(0.0, std::accumulate(light, light + count, 0.0)) * step.interval.overlapSeconds(span);
        seconds += step.interval.overlapSeconds(span);
    }
    return seconds > span.seconds() - 1.0 ? energy / (seconds * cells) : NAN;
}

} // namespace firnlight
