#include "engine/core/text.h"
#include "engine/stations/inspection/inspection.h"

#include <fmt/format.h>

namespace firnlight {
namespace {

using Kind = Finding::Kind;

std::string compassPoint(double azimuthDeg)
{
    constexpr std::array names{"north", "north-east", "east", "south-east",
                               "south", "south-west", "west", "north-west"};
    return names[std::size_t(std::lround(azimuthDeg / 45.0)) % names.size()];
}

/// The commonest causes that fit an error of this size.
std::string clockAdvice(const RecordInspection::Clock& clock, const Station& station)
{
    const double size = std::abs(clock.errorMinutes), stepMinutes = station.stepSeconds / 60.0;
    const auto fits = [&](double minutes) {
        return minutes > 0.0 && std::abs(size - minutes) <= clock.marginMinutes + 3.0;
    };
    const double lonDeg = station.place.value().lonDeg;
    std::vector<std::string> causes;
    if (fits(60.0 * std::round(size / 60.0)))
        causes.push_back(fmt::format("the time zone is wrong{} (add {:+.0f} to ‹utc-offset›)",
                                     std::lround(size / 60.0) == 1 ? " or summer time was kept" : "",
                                     clock.errorMinutes / 60.0));
    if (fits(0.5 * stepMinutes) || fits(stepMinutes))
        causes.emplace_back("the stamps mark another point of their interval (‹stamp›)");
    if (size > 90.0 && std::abs(4.0 * wrapLongitude(2.0 * lonDeg) - clock.errorMinutes) <= clock.marginMinutes + 5.0)
        causes.emplace_back("the longitude has the wrong sign");
    return causes.empty() ? "Check the logger's clock and the longitude." : "Perhaps " + joined(causes, ", or ") + ".";
}

Finding clockFinding(const RecordInspection& record, const Station& station)
{
    if (!record.clock)
        return {Kind::Unknown, "clock",
                "The record cannot tell whether the clock is right: " + record.whyNoClock + "."};
    const RecordInspection::Clock& clock = *record.clock;
    const double margin = std::ceil(clock.marginMinutes);
    if (clock.isFault)
        return {Kind::Fault, "clock",
                fmt::format("The time stamps are {:.0f} ± {:.0f} minutes {}. {}", std::abs(clock.errorMinutes), margin,
                            clock.errorMinutes > 0.0 ? "late" : "early", clockAdvice(clock, station))};
    if (margin <= 20.0 && std::abs(clock.errorMinutes) > std::max(margin, 5.0))
        return {Kind::Unknown, "clock",
                fmt::format("The clock may be a little off ({:+.0f} ± {:.0f} minutes; + is late), but the record "
                            "cannot tell for sure.",
                            clock.errorMinutes, margin)};
    if (margin > 20.0)
        return {Kind::Unknown, "clock",
                fmt::format("The record cannot tell the clock to better than {:+.0f} ± {:.0f} minutes{}.",
                            clock.errorMinutes, margin,
                            clock.pinned ? "" : ": with no dawn and dusk, a clock error and a tilt look alike")};
    return {Kind::Sound, "clock",
            fmt::format("The clock agrees with the sun ({:+.0f} ± {:.0f} minutes).",
                        std::round(clock.errorMinutes) + 0.0, margin)};
}

Finding driftFinding(const RecordInspection& record, const Station& station)
{
    const double firstMinutes = record.clockDrift->firstErrorS / 60.0;
    std::string text =
        fmt::format("The clock drifts: its error goes from {:+.0f} minutes near the start of the record "
                    "to {:+.0f} near the end (+ is late). Set it at each visit.",
                    std::round(firstMinutes) + 0.0, std::round(record.clockDrift->lastErrorS / 60.0) + 0.0);
    if (auto atFirst = record.clock; atFirst && std::abs(firstMinutes) > 45.0) {
        atFirst->errorMinutes = firstMinutes;
        text += " It was off from the start. " + clockAdvice(*atFirst, station);
    }
    return {Kind::Fault, "clock", text};
}

Finding jumpFinding(const std::vector<ClockJump>& jumps)
{
    constexpr std::size_t mostListed = 4;
    std::vector<std::string> pieces;
    for (std::size_t i = 0; i < std::min(jumps.size(), mostListed); ++i)
        pieces.push_back(fmt::format("{} by {:.0f} minutes around {}", jumps[i].seconds > 0.0 ? "forward" : "back",
                                     std::abs(jumps[i].seconds) / 60.0, formatIsoDate(Date::ofUtc(jumps[i].time))));
    if (jumps.size() > mostListed)
        pieces.push_back("and " + counted(jumps.size() - mostListed, "more time"));
    return {Kind::Fault, "clock",
            "The clock jumps " + joined(pieces, ", ") + ". The other findings are for its longest setting."};
}

std::string lookalike(const RecordInspection::Lean& lean)
{
    if (!lean.lookalikeGain)
        return {};
    return fmt::format(" A sensor that reads {:.0f} % too {} would mimic the north-south part of that; another season "
                       "would tell the two apart.",
                       100.0 * std::abs(*lean.lookalikeGain - 1.0), *lean.lookalikeGain > 1.0 ? "high" : "low");
}

Finding leanFinding(const RecordInspection& record, const Station& station)
{
    if (!record.lean)
        return {Kind::Unknown, "tilt", "The record cannot tell whether the sensor is level: " + record.whyNoLean + "."};
    const RecordInspection::Lean& lean = *record.lean;
    const double tiltDeg = degrees(lean.tilt.slopeRad), azimuthDeg = degrees(lean.tilt.aspectRad);
    const bool meantLevel = station.sensor.slopeRad == 0.0;
    if (lean.isFault)
        return {Kind::Fault, "tilt",
                fmt::format("The sensor is tilted by {:.1f}° ± {:.1f}° towards the {} ({:.0f}°){}.{}", tiltDeg,
                            lean.marginDeg, compassPoint(azimuthDeg), azimuthDeg,
                            meantLevel
                                ? ""
                                : fmt::format(", not by {:.1f}° towards {:.0f}° as stated",
                                              degrees(station.sensor.slopeRad), degrees(station.sensor.aspectRad)),
                            lookalike(lean))};
    if (lean.isSuspect)
        return {
            Kind::Unknown, "tilt",
            fmt::format("The sensor may lean by {:.1f}° ± {:.1f}° towards the {}, but the record cannot tell for sure.",
                        tiltDeg, lean.marginDeg, compassPoint(azimuthDeg))};
    const char* expected = meantLevel ? "level" : "mounted as stated";
    if (lean.widestMarginDeg > 5.0)
        return {Kind::Unknown, "tilt",
                fmt::format("The sensor may be {}, but the record cannot tell to better than {:.0f}°. More clear days, "
                            "or another season, would narrow that.",
                            expected, std::ceil(lean.widestMarginDeg))};
    return {Kind::Sound, "tilt",
            fmt::format("The sensor is {}, as far as {} can tell ({:.1f}° ± {:.1f}°).", expected,
                        record.clearDays.empty() ? "the clear hours" : counted(record.clearDays.size(), "clear day"),
                        tiltDeg, lean.widestMarginDeg)};
}

void addRecordFindings(std::vector<Finding>& findings, const RecordInspection& record, const Station& station)
{
    if (!record.clock && record.whyNoClock == record.whyNoLean) {
        findings.push_back(
            {Kind::Unknown, "clock", "The record cannot tell the clock or the tilt: " + record.whyNoClock + "."});
        return;
    }
    if (!record.clockJumps.empty())
        findings.push_back(jumpFinding(record.clockJumps));
    findings.push_back(record.clockDrift ? driftFinding(record, station) : clockFinding(record, station));
    findings.push_back(leanFinding(record, station));
    if (record.gain)
        findings.push_back({Kind::Fault, "calibration",
                            fmt::format("On its best days the sensor reads {:.2f} times a clear sky. Check its "
                                        "calibration and units (‹scale›, ‹units›).",
                                        *record.gain)});
    if (std::abs(record.extraDaylightMinutes) > 75.0)
        findings.push_back(
            {Kind::Fault, "position",
             fmt::format("The light lasts {:.0f} minutes {} each day than it should. Check the latitude, "
                         "and the order of day and month.",
                         std::abs(record.extraDaylightMinutes),
                         record.extraDaylightMinutes > 0.0 ? "longer" : "less")});
}

Finding elevationFinding(const SiteInspection& site)
{
    if (!site.elevationErrorM)
        return {Kind::Sound, "elevation", fmt::format("The DEM puts the ground here at {:.0f} m.", site.demElevationM)};
    const double errorM = *site.elevationErrorM;
    if (!site.elevationIsFault)
        return {Kind::Sound, "elevation",
                fmt::format("The stated elevation agrees with the DEM's {:.0f} m ({:+.0f} m).", site.demElevationM,
                            std::round(errorM) + 0.0)};
    return {
        Kind::Fault, "elevation",
        fmt::format("The stated elevation is {:.0f} m {} the DEM's {:.0f} m. The position or the elevation is wrong, "
                    "unless the DEM is too coarse for this spot.",
                    std::abs(errorM), errorM > 0.0 ? "above" : "below", site.demElevationM)};
}

Finding horizonFault(const SiteInspection::Mismatch& mismatch, bool rising)
{
    const bool higher = mismatch.higherDeg > 0.0;
    return {Kind::Fault, "horizon",
            fmt::format(
                "On clear days the sun {} {:.0f} minutes {} than the DEM says: the skyline in the {} is {:.0f}° {}. {}",
                rising ? "comes out" : "goes in", std::abs(mismatch.lateMinutes),
                mismatch.lateMinutes > 0.0 ? "later" : "earlier", compassPoint(mismatch.azimuthDeg),
                std::abs(mismatch.higherDeg), higher ? "higher" : "lower",
                higher ? "Something that the DEM lacks shades the sensor, or the position is wrong."
                       : "The position is wrong, or the sensor stands above the DEM's ground.")};
}

void addSiteFindings(std::vector<Finding>& findings, const SiteInspection& site, const Station& station)
{
    findings.push_back(elevationFinding(site));
    const std::size_t before = findings.size();
    if (site.sunrise && site.sunrise->isFault)
        findings.push_back(horizonFault(*site.sunrise, true));
    if (site.sunset && site.sunset->isFault)
        findings.push_back(horizonFault(*site.sunset, false));
    if (const auto minutes = site.horizonMismatchMinutes(); minutes && findings.size() == before)
        findings.push_back(
            {*minutes > 20.0 ? Kind::Unknown : Kind::Sound, "horizon",
             fmt::format("On clear days the sun comes out and goes in within about {} of the DEM's times{}.",
                         counted(std::size_t(std::lround(std::max(*minutes, 1.0))), "minute"),
                         *minutes > 20.0 ? "; that is not enough to blame the skyline" : "")});

    std::string shading =
        fmt::format("The sensor sees {:.0f} % of the sky. The terrain takes {:.1f} % of a clear sky's energy ",
                    100.0 * site.skyView, site.yearShadingLossPercent);
    shading += station.times.empty()
                   ? "over a year."
                   : fmt::format("over a year, and {:.1f} % over the record.", site.shadingLossPercent);
    if (site.sunlessDays > 0)
        shading +=
            fmt::format(" On {} a year it hides the sun all day.", counted(std::size_t(site.sunlessDays), "day"));
    findings.push_back({Kind::Sound, "shading", shading});
}

} // namespace

std::vector<Finding> findingsOf(const Station& station, const RecordInspection* record, const SiteInspection* site)
{
    std::vector<Finding> findings;
    if (record)
        addRecordFindings(findings, *record, station);
    if (site)
        addSiteFindings(findings, *site, station);
    std::ranges::stable_sort(findings, {}, &Finding::kind);
    return findings;
}

} // namespace firnlight
