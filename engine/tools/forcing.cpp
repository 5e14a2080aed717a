#include "engine/core/error.h"
#include "engine/io/products/cosipy_file.h"
#include "engine/io/results/series_file.h"
#include "engine/tools/framework/tool.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace firnlight {
namespace {

/// -1 for a value that is over half a cell from all of the axis.
int nearestOn(const std::vector<double>& axis, double degrees)
{
    const auto distance = [&](double centre) { return std::abs(std::remainder(centre - degrees, 360.0)); };
    const auto nearest = std::ranges::min_element(axis, {}, distance);
    const double halfCell =
        axis.size() > 1 ? 0.5 * std::abs(axis.back() - axis.front()) / double(axis.size() - 1) : 0.0;
    return distance(*nearest) <= 1.001 * halfCell ? int(nearest - axis.begin()) : -1;
}

/// For each of the model's cells, the series' cells with their centres in it; or else the one under its own centre.
std::vector<std::vector<std::size_t>> cellsWithin(const CosipyAxes& axes, const Georef& grid)
{
    std::vector<std::vector<std::size_t>> cells(axes.isGlacier.size());
    const CrsTransform toDegrees(grid.crs, Crs::wgs84()), toGrid(Crs::wgs84(), grid.crs);
    const std::size_t width = axes.lonsDeg.size();
    for (int row = 0; row < grid.height; ++row)
        for (int col = 0; col < grid.width; ++col) {
            const MapPoint at = toDegrees(grid.toMap({col + 0.5, row + 0.5}));
            if (const int i = nearestOn(axes.lonsDeg, at.x), j = nearestOn(axes.latsDeg, at.y); i >= 0 && j >= 0)
                cells[j * width + i].push_back(std::size_t(row) * grid.width + col);
        }
    for (std::size_t i = 0; i < cells.size(); ++i) {
        const CellPoint at = grid.toCell(toGrid({axes.lonsDeg[i % width], axes.latsDeg[i / width]}));
        if (cells[i].empty() && at.col >= 0.0 && at.col < grid.width && at.row >= 0.0 && at.row < grid.height)
            cells[i].push_back(std::size_t(at.row) * grid.width + std::size_t(at.col));
    }
    return cells;
}

class ForcingTool final : public Tool {
public:
    void declare(Declaration& declare) override
    {
        declare.group("Input");
        declare(m_series, {.name = "series",
                           .help = "The dssr.nc of a run with a map for each hour or step",
                           .role = FileRole::Raster,
                           .required = true,
                           .positional = true});
        declare(m_into, {.name = "into",
                         .label = "COSIPY input",
                         .help = "The file whose G is replaced in a copy",
                         .required = true});
        declare(
            m_stampShare, Choices<double>{{"start", 0.0}, {"middle", 0.5}, {"end", 1.0}},
            {.name = "stamp", .help = "Which point of its interval each of that file's times marks", .required = true});
        declare(m_utcOffsetHours, {.name = "utc-offset",
                                   .label = "UTC offset",
                                   .help = "How far that file's clock is ahead of UTC",
                                   .unit = "h",
                                   .range = Range{-12, 14}});
    }

    void run(Run& run) override
    {
        const SeriesReader series(m_series);
        if (series.info().quantity != "dssr" || series.info().average != Average::WholePeriod)
            throw BadInput("wrong-kind",
                           fmt::format("{} holds {}. Give the dssr.nc of a run with ‹average=24h›.", m_series.string(),
                                       series.info().title),
                           "series");
        const CosipyAxes axes = readCosipyAxes(m_into);
        if (axes.stamps.size() < 2)
            throw BadInput("no-data",
                           m_into.string() + " has fewer than two times, so its step is unknown. Give a longer file.",
                           "into");
        const double stepS = axes.stamps[1] - axes.stamps[0];
        if (series.intervals().front().seconds() > stepS)
            throw BadInput(
                "bad-value",
                fmt::format("The maps of {} are longer than the steps of {}. Make them with a shorter ‹each›.",
                            m_series.string(), m_into.string()),
                "series");
        const auto cells = cellsWithin(axes, series.georef());
        copyCosipyFile(m_into, run.outputs->files().stage("forcing.nc"), [&](std::size_t step, std::span<double> wm2) {
            const UnixTime start =
                axes.stamps[step] - m_stampShare.value_or(1.0) * stepS - m_utcOffsetHours * secondsPerHour;
            const Grid map = meanOver(series, {start, start + stepS});
            for (std::size_t i = 0; i < cells.size(); ++i) {
                double sum = 0.0, count = 0.0;
                for (const std::size_t cell : cells[i]) {
                    sum += std::isnan(map[cell]) ? 0.0 : map[cell];
                    count += std::isnan(map[cell]) ? 0.0 : 1.0;
                }
                if (count == 0.0 && axes.isGlacier[i])
                    throw BadInput("no-data",
                                   fmt::format("{} has no value for the glacier at {:.5f},{:.5f} at {}. Map an area "
                                               "that holds all of it, from "
                                               "radiation without gaps.",
                                               m_series.string(), axes.latsDeg[i / axes.lonsDeg.size()],
                                               axes.lonsDeg[i % axes.lonsDeg.size()], formatIsoTime(start)),
                                   "series");
                wm2[i] = count > 0.0 ? sum / count : wm2[i];
            }
            run.progress.advance(1.0 / double(axes.stamps.size()));
        });
        run.report = {{"steps", axes.stamps.size()},
                      {"step_seconds", stepS},
                      {"cells", std::ranges::count(axes.isGlacier, true)}};
    }

private:
    [[nodiscard]] Grid meanOver(const MapSeries& series, Interval step) const
    {
        const std::vector<Interval>& intervals = series.intervals();
        Grid mean(series.georef().width, series.georef().height);
        double covered = 0.0;
        for (auto at = std::ranges::upper_bound(intervals, step.start, {}, &Interval::end);
             at != intervals.end() && at->start < step.end; ++at) {
            const double share = at->overlapSeconds(step) / step.seconds();
            const Grid map = series.read(at - intervals.begin(), series.georef().bounds());
            for (std::size_t i = 0; i < map.size(); ++i)
                mean[i] += float(share) * map[i];
            covered += share;
        }
        if (covered < 0.999)
            throw BadInput("no-data",
                           fmt::format("{} covers {} to {}, but {} needs {} to {}. Map a longer period, or check "
                                       "‹stamp› and ‹utc-offset›.",
                                       m_series.string(), formatIsoTime(intervals.front().start),
                                       formatIsoTime(intervals.back().end), m_into.string(), formatIsoTime(step.start),
                                       formatIsoTime(step.end)),
                           "series");
        return mean;
    }

    Path m_series, m_into;
    std::optional<double> m_stampShare;
    double m_utcOffsetHours = 0.0;
};

const ToolRegistration<ForcingTool>
    registration({.name = "forcing",
                  .title = "Forcing for COSIPY",
                  .help = "Puts a series of maps into a copy of an input file of the glacier model COSIPY.",
                  .category = "Files"});

} // namespace
} // namespace firnlight
