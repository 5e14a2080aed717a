#include "engine/io/stations/station_file.h"
#include "engine/io/system/files.h"
#include "engine/stations/records/quality_control.h"

#include <fmt/format.h>

#include <algorithm>

namespace firnlight {
namespace {

constexpr std::array<std::string_view, std::size(stationColumns)> headings = {
    "global", "direct", "diffuse", "sw_out", "sunshine", "temperature", "humidity", "pressure", "aod"};

/// The shortest digits that read back as the same value.
void appendValue(std::string& text, const std::vector<float>& column, std::size_t row)
{
    text += ',';
    if (row < column.size() && !std::isnan(column[row]))
        fmt::format_to(std::back_inserter(text), "{}", column[row] + 0.0F);
}

void appendFlags(std::string& text, std::uint16_t flags)
{
    text += ',';
    for (const QualityTest& test : qualityTests)
        if (flags & test.bit)
            text.append(text.back() == ',' ? "" : " ").append(test.name);
}

/// The middle of an odd number of seconds has a half.
std::string formatMiddle(UnixTime time)
{
    std::string text = formatIsoTime(std::floor(time));
    if (const double rest = time - std::floor(time); rest >= 0.001 && rest < 0.999)
        text.insert(text.size() - 1, fmt::format("{:.3f}", rest).substr(1));
    return text;
}

std::string siteCells(const Station& station)
{
    return fmt::format("{},{},{},{},", csvText(station.name), csvNumber(station.place ? station.place->latDeg : NAN, 7),
                       csvNumber(station.place ? station.place->lonDeg : NAN, 7),
                       csvNumber(station.elevationM.value_or(NAN), 2));
}

} // namespace

void writePlainStations(const Path& path, const std::vector<Station>& stations, bool withFlags,
                        const Progress& progress)
{
    std::vector<std::size_t> columns;
    std::string text = "station,lat,lon,elevation,time";
    for (std::size_t i = 0; i < headings.size(); ++i) {
        if (i == 0 ||
            std::ranges::any_of(stations, [&](const Station& s) { return !(s.*stationColumns[i]).empty(); })) {
            columns.push_back(i);
            text.append(",").append(headings[i]);
        }
    }
    const bool withTilt = std::ranges::any_of(stations, [](const Station& s) { return s.sensor.slopeRad != 0.0; });
    const bool withHorizon = std::ranges::any_of(stations, &Station::openHorizon);
    text.append(withTilt ? ",slope,aspect" : "")
        .append(withHorizon ? ",open_horizon" : "")
        .append(withFlags ? ",flag\n" : "\n");

    OutputFile file(path);
    file.write(text);
    text.clear();
    for (const Station& station : stations) {
        const std::string site = siteCells(station);
        const std::string tilt = withTilt ? fmt::format(",{:.2f},{:.2f}", degrees(station.sensor.slopeRad),
                                                        degrees(station.sensor.aspectRad))
                                          : "";
        for (std::size_t row = 0; row < std::max<std::size_t>(station.times.size(), 1); ++row) {
            progress.throwIfCancelled();
            text.append(site).append(station.times.empty() ? "" : formatMiddle(station.times[row]));
            for (const std::size_t column : columns)
                appendValue(text, station.*stationColumns[column], row);
            text.append(tilt).append(!withHorizon ? "" : station.openHorizon ? ",1" : ",0");
            if (withFlags)
                appendFlags(text, row < station.flags.size() ? station.flags[row] : 0);
            text += '\n';
            file.write(text);
            text.clear();
        }
    }
    file.close();
}

} // namespace firnlight
