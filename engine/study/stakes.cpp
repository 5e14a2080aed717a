#include "engine/study/stakes.h"

#include "engine/core/error.h"
#include "engine/core/text.h"
#include "engine/io/results/table_file.h"
#include "engine/radiation/model/timeline.h"
#include "engine/sun/daylight.h"

#include <Eigen/Dense>
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace firnlight {
namespace {

Window cellOf(GeoPoint place, const Dem& dem)
{
    const CellPoint cell =
        dem.georef().toCell(CrsTransform(Crs::wgs84(), dem.georef().crs)({place.lonDeg, place.latDeg}));
    return windowAround({&cell, 1}).within(dem.bounds());
}

/// The factors on the two terms. Terms that cannot be told apart share one.
Eigen::Vector2d bestScales(const std::vector<StakeReading>& readings, const std::string* without)
{
    Eigen::Matrix2d products = Eigen::Matrix2d::Zero();
    Eigen::Vector2d targets = Eigen::Vector2d::Zero();
    for (const StakeReading& reading : readings)
        if (without == nullptr || reading.stake != *without) {
            const Eigen::Vector2d terms(reading.termsMm[0], reading.termsMm[1]);
            products += terms * terms.transpose();
            targets += reading.meltMm * terms;
        }
    if (products.determinant() <= 1e-4 * products(0, 0) * products(1, 1))
        return Eigen::Vector2d::Constant(std::max(targets.sum() / products.sum(), 0.0));
    if (const Eigen::Vector2d both = products.inverse() * targets; both.minCoeff() >= 0.0)
        return both;
    const Eigen::Vector2d alone = targets.cwiseQuotient(products.diagonal()).cwiseMax(0.0);
    return alone[0] * targets[0] > alone[1] * targets[1] ? Eigen::Vector2d(alone[0], 0.0)
                                                         : Eigen::Vector2d(0.0, alone[1]);
}

std::vector<StakeReading> rowsOf(const Table& rows)
{
    const auto names = std::ranges::find(rows.columns(), "stake", &Table::Column::name);
    const bool isNumbered = names != rows.columns().end() && names->kind != Table::Kind::Text;
    std::vector<StakeReading> readings;
    for (std::size_t row = 0; row < rows.rows(); ++row) {
        const GeoPoint place{rows.numbers("lat")[row], rows.numbers("lon")[row]};
        const auto visit = [&](const char* column) { // a bare date stands for its noon
            const UnixTime time = rows.times(column)[row];
            return std::fmod(time, secondsPerDay) == 0.0 ? solarDay(Date::ofUtc(time), place.lonDeg).middle() : time;
        };
        StakeReading& reading = readings.emplace_back();
        reading.stake = isNumbered ? fmt::format("{}", names->values[row]) : rows.textAt("stake", row);
        reading.place = place;
        reading.interval = {visit("from"), visit("to")};
        reading.meltMm = rows.numbers("melt")[row];
    }
    return readings;
}

/// Adds the terms of each piece of time to the readings that span it.
void followStakes(std::vector<StakeReading>& readings, const Dem& dem, const Window& window, SurfaceLight& light,
                  const Progress& progress)
{
    std::vector<UnixTime> visits;
    std::vector<Window> cells;
    for (const StakeReading& reading : readings) {
        visits.insert(visits.end(), {reading.interval.start, reading.interval.end});
        cells.push_back(cellOf(reading.place, dem).relativeTo(window));
    }
    std::ranges::sort(visits);
    visits.erase(std::ranges::unique(visits).begin(), visits.end());
    const Interval all{visits.front(), visits.back()};
    const double lonDeg = dem.geometry().centre().lonDeg;
    for (Interval day : regularPieces({solarDay(solarDate(all.start, lonDeg), lonDeg).start, all.end}, secondsPerDay)) {
        day.start = std::max(day.start, all.start);
        if (!light.beginDay(day, progress.part(0.0)))
            throw BadInput("no-data",
                           fmt::format("The radiation has a gap on {}, between two visits of the stakes. Add a product "
                                       "beside the stations, or "
                                       "leave those readings out.",
                                       formatIsoDate(Date::ofUtc(day.middle()))),
                           "radiation");
        for (const Interval piece : timeSteps(day, secondsPerDay, visits)) {
            light.add(piece, progress.part(piece.seconds() / all.seconds()));
            for (std::size_t i = 0; i < readings.size(); ++i)
                for (std::size_t term = 0; term < 2 && readings[i].interval.contains(piece.middle()); ++term)
                    readings[i].termsMm[term] += light.meltTerms()[term](cells[i].col, cells[i].row);
            static_cast<void>(light.take(false, progress));
        }
    }
}

} // namespace

std::vector<StakeReading> readStakes(const Path& table, const Dem& dem, Interval period, const Progress& progress)
{
    const auto refusal = [&](const std::string& cause) {
        return BadInput("wrong-kind",
                        fmt::format("{} {}. Give the headings stake,lat,lon,from,to,melt and rows like "
                                    "S1,46.8,10.77,2021-06-20,2021-07-25,1450, "
                                    "with the melt in mm of water.",
                                    table.string(), cause),
                        "stakes")
            .in(table);
    };
    const Table rows = readTable(table, progress);
    std::vector<StakeReading> readings;
    try {
        readings = rowsOf(rows);
    } catch (const BadInput&) {
        throw refusal("is no table of stakes");
    }
    const std::size_t lost = std::erase_if(readings, [&](const StakeReading& reading) {
        const Window cell =
            std::isnan(reading.place.latDeg + reading.place.lonDeg) ? Window() : cellOf(reading.place, dem);
        return !(reading.meltMm >= 0.0) || !(reading.interval.seconds() > 0.0) ||
               reading.interval.start < period.start || reading.interval.end > period.end || cell.empty() ||
               std::isnan(dem.read(cell)[0]);
    });
    if (readings.empty())
        throw refusal("has no reading of melt on the DEM and within the period");
    if (lost > 0)
        progress.about(table).doubt("input-left-out",
                                    fmt::format("Left out of {}: {} off the DEM, outside the period, empty or below 0.",
                                                table.string(), counted(lost, "reading")));
    return readings;
}

MeltFactors fitToStakes(std::vector<StakeReading>& readings, const Dem& dem, const MapModel& light,
                        const LightModel& model, const Melting& melting, double stepSeconds, const Progress& progress)
{
    std::vector<CellPoint> centres;
    for (const StakeReading& reading : readings) {
        const Window cell = cellOf(reading.place, dem);
        centres.push_back({cell.col + 0.5, cell.row + 0.5});
    }
    const std::vector<Window> frames = dem.cutByFrames(windowAround(centres));
    std::vector<StakeReading> done;
    for (const Window& frame : frames) {
        std::vector<StakeReading> inside;
        std::ranges::copy_if(readings, std::back_inserter(inside), [&](const StakeReading& reading) {
            return !cellOf(reading.place, dem).within(frame).empty();
        });
        if (inside.empty())
            continue;
        SurfaceLight surface(light.make(frame, 0, progress.part(0.0)), dem, frame, model, melting, stepSeconds,
                             progress);
        surface.sumGlobalOnly();
        followStakes(inside, dem, frame, surface, progress.part(1.0 / double(frames.size())));
        std::ranges::move(inside, std::back_inserter(done));
    }
    readings = std::move(done);
    const Eigen::Vector2d scales = bestScales(readings, nullptr);
    if (!scales.allFinite())
        throw BadInput("no-data",
                       "The model has no melt or no albedo at the stakes, so no factor can be fitted. Check "
                       "‹temperature›, ‹lapse-rate› and ‹albedo›.",
                       "temperature");
    for (StakeReading& reading : readings)
        reading.leftOutMm =
            bestScales(readings, &reading.stake).dot(Eigen::Vector2d(reading.termsMm[0], reading.termsMm[1]));
    return melting.factors.scaled(scales[0], scales[1]);
}

} // namespace firnlight
