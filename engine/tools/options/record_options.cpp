#include "engine/tools/options/record_options.h"

#include "engine/core/text.h"
#include "engine/io/results/coefficients_file.h"
#include "engine/io/stations/station_import.h"
#include "engine/study/stations.h"
#include "engine/tools/reports/record_results.h"

#include <fmt/format.h>

namespace firnlight {
namespace {

/// Files of one station are joined within a batch.
constexpr std::size_t filesEachBatch = 32, stationsEachRound = 16;

std::vector<Calibration> readUsable(const std::optional<Path>& file, bool forSunshine)
{
    if (!file)
        return {};
    std::vector<Calibration> all = readCoefficients(*file);
    std::erase_if(all, [&](const Calibration& entry) { return (entry.model == sunshineModelName) != forSunshine; });
    if (all.empty())
        throw BadInput("wrong-kind",
                       fmt::format("{} holds coefficients for the tool ‹tool={}›, not for this one.", file->string(),
                                   forSunshine ? "split" : "sunshine"),
                       "coefficients");
    return all;
}

class RecordRun {
public:
    RecordRun(const RecordOptions& options, Run& run, StationNeeds needs, const RecordOptions::Estimator& estimate)
        : m_options(options), m_run(run), m_needs(needs), m_estimate(estimate),
          m_saved(readUsable(options.coefficients, needs == StationNeeds::Sunshine)),
          m_results(run, needs == StationNeeds::Sunshine)
    {
    }

    void process(const Crs& demCrs)
    {
        std::vector<StationInput> records;
        std::vector<Station> positions;
        const bool inBatches = m_options.files.size() > filesEachBatch;
        for (StationInput& input : m_options.stations.inputs(m_options.files, m_run.progress)) {
            m_run.progress.throwIfCancelled();
            if (inBatches && isListOfPositions(input.file))
                std::ranges::move(readStations(input.file, {.crs = input.settings.crs, .likelyCrs = demCrs},
                                               m_run.progress.part(0.0)),
                                  std::back_inserter(positions));
            else
                records.push_back(std::move(input));
        }
        for (std::size_t first = 0; first < records.size(); first += filesEachBatch) {
            const std::span batch = std::span(records).subspan(first, std::min(filesEachBatch, records.size() - first));
            const Progress bar = m_run.progress.part(
                static_cast<double>(batch.size()) / static_cast<double>(records.size()), "Estimating radiation");
            std::vector<StationInput> inputs(batch.begin(), batch.end());
            for (StationInput& input : inputs)
                input.settings.positions = positions;
            std::vector<Station> stations = openStations(std::move(inputs), m_needs, demCrs, bar.part(0.0), inBatches);
            for (std::size_t next = 0; next < stations.size(); next += stationsEachRound) {
                const std::span round =
                    std::span(stations).subspan(next, std::min(stationsEachRound, stations.size() - next));
                estimate(round);
                bar.advance(static_cast<double>(round.size()) / static_cast<double>(stations.size()));
            }
        }
        if (m_tooShort && m_calibrated == 0)
            throw TooShort(*m_tooShort);
        m_results.finish();
    }

private:
    /// The tables tell stations apart by name alone.
    void nameUniquely(Station& station)
    {
        const std::string name = station.name;
        for (int copy = 2; !m_names.insert(station.name).second; ++copy)
            station.name = fmt::format("{} no. {}", name, copy);
        if (station.name != name)
            m_run.progress.doubt(
                "repeated-name",
                fmt::format("Another record is also called {}; in the results it is {}.", name, station.name));
    }

    void estimate(std::span<Station> stations)
    {
        for (Station& station : stations)
            nameUniquely(station);
        std::vector<RecordResults::Part> parts(stations.size());
        std::vector<std::string> tooShort(stations.size());
        forEachInOrder(stations.size(), m_run.progress, [&](std::size_t i, const Progress& own) {
            const Station& station = stations[i];
            CoefficientChoice choice{.calibrate = m_options.calibrate};
            if (!m_saved.empty())
                choice.borrowed = *std::ranges::min_element(
                    m_saved, {}, [&](const Calibration& saved) { return distanceM(saved.place, *station.place); });
            try {
                parts[i] = m_results.prepare(m_estimate(station, choice, own));
            } catch (const TooShort& error) {
                if (!choice.calibrate || (m_options.files.size() == 1 && m_names.size() == 1))
                    throw;
                tooShort[i] = error.what();
                own.doubt("weak-method", tooShort[i] + " It keeps the published coefficients.");
                try {
                    parts[i] = m_results.prepare(m_estimate(station, {}, own));
                } catch (const BadInput&) {
                    throw TooShort(tooShort[i]); // the model has none
                }
            }
        });
        for (std::size_t i = 0; i < parts.size(); ++i) {
            if (!m_tooShort && !tooShort[i].empty())
                m_tooShort = tooShort[i];
            m_calibrated += parts[i].result.calibrated;
            m_results.append(std::move(parts[i]));
        }
    }

    const RecordOptions& m_options;
    Run& m_run;
    StationNeeds m_needs;
    const RecordOptions::Estimator& m_estimate;
    std::vector<Calibration> m_saved;
    RecordResults m_results;
    std::set<std::string> m_names;
    std::optional<std::string> m_tooShort;
    std::size_t m_calibrated = 0;
};

} // namespace

void RecordOptions::declareFiles(Declaration& declare, const std::string& help)
{
    declare(files, {.name = "files",
                    .label = "Station files",
                    .help = help,
                    .role = FileRole::Stations,
                    .required = true,
                    .positional = true});
}

void RecordOptions::declareRest(Declaration& declare)
{
    declare(calibrate,
            {.name = "calibrate",
             .help = "Fit the coefficients to the station's measurements, and score years left out of the fit"});
    declare(coefficients,
            {.name = "coefficients",
             .help = "The coefficients.json of an earlier calibration; each station takes the nearest one's",
             .advanced = true});
    declare(stations.reading.useVisibility, Choices<bool>{{"use", true}, {"ignore", false}},
            {.name = "visibility",
             .help = "Whether a column of visibility gives the aerosol, where nothing else does",
             .advanced = true,
             .beforeItExisted = "ignore"});
    stations.declare(declare);
}

void RecordOptions::check() const
{
    if (calibrate && coefficients)
        throw BadInput("clashing-settings",
                       "Give ‹calibrate› to fit new coefficients, or ‹coefficients› to use saved ones, but not both.",
                       "coefficients");
}

void RecordOptions::run(Run& run, StationNeeds needs, const Crs& demCrs, const Estimator& estimate) const
{
    RecordRun(*this, run, needs, estimate).process(demCrs);
}

} // namespace firnlight
