#include "engine/stations/sky/merged_sky.h"

#include "engine/stations/records/record_means.h"
#include "engine/stations/sky/spot_lattice.h"
#include "engine/stations/sky/station_sky.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace firnlight {
namespace {

struct Sources {
    SkySourcePtr product, stationsAlone;
    std::vector<Station> stations;
    SkyErrors errors;
    DownscaleMethod method = DownscaleMethod::AllSky;

    [[nodiscard]] std::vector<UnixTime> changes(Interval span) const
    {
        std::vector<UnixTime> edges;
        std::ranges::set_union(product->changes(span), rowEdges(stations, span), std::back_inserter(edges));
        return edges;
    }
};

class MergedField final : public SkyField {
public:
    MergedField(const Sources& sources, const Dem& dem, const Window& window, const LightModel& model,
                double stepSeconds, const Progress& progress)
        : m_sources(sources), m_product(sources.product->over(dem, window, model, stepSeconds, progress)),
          m_lattice(dem, window, progress), m_openAlone([&sources, &dem, window, model, stepSeconds, progress] {
              return sources.stationsAlone->over(dem, window, model, stepSeconds, progress);
          })
    {
        const SkyErrors& errors = sources.errors;
        const std::vector<double> bias = errors.biasCoefficients();
        SiteSurvey survey(dem);
        for (std::size_t i = 0; i < sources.stations.size(); ++i) {
            m_stations.emplace_back(sources.stations[i], sources.product.get(), dem, survey, model, stepSeconds,
                                    progress);
            m_biasAtStations.push_back(errors.estimate(bias, errors.gauges[i].spot, errors.biasRangeM));
        }
        for (const Spot& spot : m_lattice.spots().values()) {
            m_bias.push_back(float(errors.estimate(bias, spot, errors.biasRangeM)));
            for (const Gauge& gauge : errors.gauges)
                m_likeness.push_back(float(SkyErrors::likeness(gauge.spot, spot, errors.cloudRangeM)));
        }
    }

    bool load(Interval span, const Progress& progress) override
    {
        m_isAlone = !m_product->load(span, progress);
        if (m_isAlone) {
            m_alone = m_alone ? std::move(m_alone) : m_openAlone();
            return m_alone->load(span, progress);
        }
        std::vector<UnixTime> ends = m_sources.changes(span);
        ends.push_back(span.end);
        m_stretches.clear();
        for (const UnixTime end : ends)
            m_stretches.push_back(stretchOf({m_stretches.empty() ? span.start : m_stretches.back().end, end}));
        return true;
    }

    std::vector<Interval> bridged() const override { return (m_isAlone ? m_alone : m_product)->bridged(); }

    long stateKey(UnixTime time) const override
    {
        return m_isAlone ? m_alone->stateKey(time) : (stretchAt(time) << 20U) + m_product->stateKey(time);
    }

    void fill(UnixTime time, const Window& cells, SkyPatch& patch) const override
    {
        if (m_isAlone)
            return m_alone->fill(time, cells, patch);
        m_product->fill(time, cells, patch);
        const Stretch& stretch = m_stretches[stretchAt(time)];
        correct(stretch.index, stretch.brightest, cells, patch.index);
        if (patch.hasBeamIndex)
            correct(m_sources.method == DownscaleMethod::Paper ? stretch.index : stretch.beamIndex, stretch.brightest,
                    cells, patch.beamIndex);
    }

private:
    /// A time in which no station's row and no step of the product changes, with kriging's coefficients.
    struct Stretch {
        UnixTime end = 0.0;
        std::vector<double> index, beamIndex;
        float brightest = 1.0F; ///< of the clear sky and the stations
    };

    [[nodiscard]] long stretchAt(UnixTime time) const
    {
        return std::min(std::ranges::upper_bound(m_stretches, time, {}, &Stretch::end) - m_stretches.begin(),
                        std::ssize(m_stretches) - 1);
    }

    Stretch stretchOf(Interval interval)
    {
        const UnixTime time = interval.middle();
        std::vector<double> index(m_stations.size(), NAN), beamIndex = index;
        Stretch stretch{interval.end};
        for (std::size_t i = 0; i < m_stations.size(); ++i) {
            const std::vector<Difference>& day = m_stations[i].around(time);
            const auto row =
                std::ranges::upper_bound(day, time, {}, [](const Difference& one) { return one.interval.end; });
            if (row == day.end() || !row->interval.contains(time))
                continue;
            index[i] = row->index - m_biasAtStations[i];
            beamIndex[i] = row->beamIndex - m_biasAtStations[i];
            stretch.brightest = std::max(stretch.brightest, float(row->stationIndex));
        }
        stretch.index = m_sources.errors.coefficients(index, m_sources.errors.cloudRangeM);
        stretch.beamIndex = m_sources.errors.coefficients(beamIndex, m_sources.errors.cloudRangeM);
        return stretch;
    }

    /// A cloud that the product has at a station alone must not make the sky elsewhere brighter than any that was seen.
    void correct(const std::vector<double>& coefficients, float brightest, const Window& cells,
                 SkyPatch::Plane& plane) const
    {
        SkyPatch::Plane corrected = plane;
        const auto correction = [&](std::size_t spot) {
            return std::inner_product(coefficients.begin(), coefficients.end(), &m_likeness[spot * coefficients.size()],
                                      double(m_bias[spot]));
        };
        m_lattice.add(correction, cells, corrected.data(), SkyPatch::stride);
        for (int row = 0; row < cells.height; ++row)
            for (int i = row * SkyPatch::stride; i < row * SkyPatch::stride + cells.width; ++i)
                plane[i] = std::min(std::max(corrected[i], 0.0F), std::max(plane[i], brightest));
    }

    const Sources& m_sources;
    std::unique_ptr<SkyField> m_product, m_alone;
    SpotLattice m_lattice;
    std::function<std::unique_ptr<SkyField>()> m_openAlone;
    std::vector<StationAgainstProduct> m_stations;
    std::vector<double> m_biasAtStations;
    std::vector<float> m_bias, m_likeness; ///< at each spot; the second for each station in turn
    std::vector<Stretch> m_stretches;
    bool m_isAlone = false;
};

class MergedSky final : public SkySource {
public:
    explicit MergedSky(Sources sources) : m_sources(std::move(sources)) {}

    std::string name() const override { return m_sources.product->name(); }
    Interval span() const override { return m_sources.product->span(); }
    std::vector<UnixTime> changes(Interval span) const override { return m_sources.changes(span); }
    std::unique_ptr<SkyField> over(const Dem& dem, const Window& window, const LightModel& model, double stepSeconds,
                                   const Progress& progress) const override
    {
        return std::make_unique<MergedField>(m_sources, dem, window, model, stepSeconds, progress);
    }

private:
    Sources m_sources;
};

} // namespace

SkySourcePtr mergedSky(SkySourcePtr product, const std::vector<Station>& stations, SkyErrors errors,
                       DownscaleMethod method, double stepSeconds)
{
    Sources sources{std::move(product), stationSky(stations, method, stepSeconds), {}, std::move(errors), method};
    for (const Station& station : stations)
        sources.stations.push_back(averagedRecord(station, stepSeconds));
    return std::make_shared<MergedSky>(std::move(sources));
}

} // namespace firnlight
