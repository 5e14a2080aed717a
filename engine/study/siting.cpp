#include "engine/study/siting.h"

#include "engine/core/error.h"
#include "engine/io/vectors/outline_file.h"
#include "engine/radiation/reflection/neighbour_reflection.h"

#include <fmt/format.h>

namespace firnlight {
namespace {

/// Excludes the open cells whose centres lie within `clearanceM` of the line from `a` to `b`.
void excludeNear(Array2D<Ground>& ground, CellPoint a, CellPoint b, const GroundFrame& frame, double clearanceM)
{
    const double colM = frame.colStepM.length(), rowM = frame.rowStepM.length();
    const std::array ends{a, b};
    const Window near = windowAround(ends)
                            .grown(static_cast<int>(std::ceil(clearanceM / std::min(colM, rowM))))
                            .within(ground.bounds());
    const Vec3 line{(b.col - a.col) * colM, (b.row - a.row) * rowM};
    for (int row = near.row; row < near.endRow(); ++row)
        for (int col = near.col; col < near.endCol(); ++col) {
            const Vec3 offset{(col + 0.5 - a.col) * colM, (row + 0.5 - a.row) * rowM};
            const double along = std::clamp(offset.dot(line) / std::max(line.dot(line), 1e-12), 0.0, 1.0);
            if (ground(col, row) == Ground::Open && (offset - line * along).length() < clearanceM)
                ground(col, row) = Ground::Excluded;
        }
}

void excludeOutlines(Array2D<Ground>& ground, const StudyArea& area, const std::vector<Outline>& outlines,
                     double clearanceM)
{
    const Array2D<std::uint8_t> inside = maskInside(outlines, area.dem.georef(), area.window);
    for (std::size_t cell = 0; cell < ground.size(); ++cell)
        if (ground[cell] == Ground::Open && inside[cell] != 0)
            ground[cell] = Ground::Excluded;
    const Georef grid = area.georef();
    const GroundFrame frame = area.dem.geometry().frameAtCentreOf(area.window);
    for (const Outline& outline : outlines)
        for (const std::vector<MapPoint>& ring : outline.rings)
            for (std::size_t i = 0; i < ring.size() && clearanceM > 0.0; ++i)
                excludeNear(ground, grid.toCell(ring[i]), grid.toCell(ring[(i + 1) % ring.size()]), frame, clearanceM);
}

Array2D<Ground> groundOf(const StudyArea& area, const NetworkSettings& options, const Progress& progress)
{
    Grid inside(area.window.width, area.window.height);
    area.maskOutside(inside, area.window);
    Array2D<Ground> ground(area.window.width, area.window.height);
    for (std::size_t cell = 0; cell < ground.size(); ++cell)
        ground[cell] = std::isnan(inside[cell]) ? Ground::Outside : Ground::Open;
    for (const Path& file : options.exclude)
        excludeOutlines(ground, area, readOutlines(file, area.dem.georef().crs, progress), options.clearanceM);
    if (options.exclude.empty())
        progress.unused({"clearance"}, "no ‹exclude› is given");
    else if (std::ranges::count(ground.values(), Ground::Excluded) == 0)
        progress.unused({"exclude"}, "its outlines hold no cell of the area");
    return ground;
}

void requireMemory(const StudyArea& area, const LightModel& model, std::size_t memoryBytes)
{
    const bool neighbours = model.reflection == Reflection::Neighbours;
    // Each spot keeps two floats for each of some 170 to 430 scenes.
    const std::size_t bytes =
        area.window.cells() * (SitingStudy::bytesPerCell + (neighbours ? NeighbourReflection::bytesPerCell : 0)) +
        std::min(area.window.cells(), SitingStudy::mostSpots) * 2400;
    if (memoryBytes > 0 && bytes > memoryBytes)
        throw BadInput("out-of-memory",
                       fmt::format("Siting on {} x {} cells needs about {} MB, and ‹memory› allows {} MB. Choose a "
                                   "smaller ‹area› or a coarser ‹resolution›, or raise ‹memory›.",
                                   area.window.width, area.window.height, bytes >> 20U, memoryBytes >> 20U),
                       "memory");
}

} // namespace

std::vector<PlannedSite> NetworkStudy::sitesOf(const Network& network) const
{
    std::vector<PlannedSite> sites;
    int number = 0;
    for (const std::size_t index : network) {
        const Spot& spot = study.spots()[index];
        PlannedSite site{"", study.dem().geometry().place(spot.cell), spot.elevationM, spot.slopeDeg, spot.aspectDeg};
        if (!kept.empty() && index >= study.kept().front()) {
            const Station& station = kept[index - study.kept().front()];
            site.name = station.name;
            site.place = station.place.value_or(site.place);
            site.kept = true;
        } else {
            do
                site.name = fmt::format("Site {}", ++number);
            while (std::ranges::count(kept, site.name, &Station::name) > 0);
        }
        sites.push_back(std::move(site));
    }
    return sites;
}

NetworkStudy openNetworkStudy(const StudyArea& area, PeriodSettings period, const SkySettings& sky,
                              const NetworkSettings& settings, std::size_t memoryBytes, const Progress& progress)
{
    const double lonDeg = area.dem.geometry().centre().lonDeg;
    const Interval span = period.resolve(lonDeg);
    progress.unused({"step"}, "siting chooses its own times of day");
    if (span.isInstant())
        progress.doubt("no-effect", "A network is planned for whole days, so ‹time› only gives the date.");
    SitingTask task{.window = area.window,
                    .firstDay = solarDate(span.start + std::min(1.0, span.seconds()), lonDeg),
                    .lastDay = solarDate(span.end - std::min(1.0, span.seconds()), lonDeg),
                    .model = sky.open(&area.dem, progress),
                    .maxSlopeDeg = settings.maxSlopeDeg,
                    .sensorErrorPercent = settings.sensorErrorPercent};
    requireMemory(area, task.model, memoryBytes);
    task.ground = groundOf(area, settings, progress.part(0.0));
    if (settings.keep.empty())
        progress.unused(stationParameters(), "no ‹keep› is given");
    else
        task.kept = openStations(settings.keep, StationNeeds::Place, area.dem.georef().crs, progress.part(0.0));
    return {SitingStudy(area.dem, task, progress), std::move(task.kept)};
}

} // namespace firnlight
