#include "engine/networks/siting_study.h"

#include "engine/core/error.h"
#include "engine/networks/siting_plan.h"
#include "engine/radiation/maps/instant_light.h"
#include "engine/stats/frechet.h"

#include <fmt/format.h>

#include <bit>
#include <set>

namespace firnlight {

/// Fills a study: picks its spots, then maps each planned scene.
class SitingStudy::Simulation {
public:
    Simulation(SitingStudy& study, const SitingTask& task) : m_study(study), m_task(task), m_window(task.window) {}

    void run(const Progress& progress)
    {
        const std::vector<PlannedScene> plan =
            planScenes(m_task.firstDay, m_task.lastDay, m_study.m_dem.geometry().centre());
        readTerrain(progress.part(0.05));
        pickSpots();
        m_areaSpots = m_study.m_spots.size();
        addKept();
        const std::vector<std::size_t> numbers = layOut(plan);
        std::set<double> hazes;
        for (const PlannedScene& scene : plan)
            hazes.insert(scene.haze);
        Grid& squares = m_study.m_representativeness = Grid(m_window.width, m_window.height);
        for (const double haze : hazes) {
            const Progress sky = progress.part(0.95 / static_cast<double>(hazes.size()));
            useSky(haze, sky.part(0.6));
            for (std::size_t i = 0; i < plan.size(); ++i) {
                if (plan[i].haze == haze)
                    simulate(plan[i], numbers[i]);
                sky.advance(0.4 / static_cast<double>(plan.size()));
            }
        }
        for (std::size_t i = 0; i < squares.size(); ++i)
            squares[i] = isInArea(i) ? std::sqrt(squares[i] / static_cast<float>(plan.size())) : noData;
    }

private:
    [[nodiscard]] bool isInArea(std::size_t cell) const noexcept
    {
        return m_task.ground[cell] != Ground::Outside && !std::isnan(m_slopeDeg[cell]);
    }

    [[nodiscard]] Scenes& scenesOf(const PlannedScene& scene) const noexcept
    {
        return scene.role == PlannedScene::Role::HeldOut ? m_study.m_heldOut : m_study.m_searched;
    }

    void paste(Grid& whole, const Grid& piece, const Window& cells) const
    {
        if (whole.empty())
            whole = Grid(m_window.width, m_window.height, noData);
        whole.paste(piece, cells.col - m_window.col, cells.row - m_window.row);
    }

    void readTerrain(const Progress& progress)
    {
        m_elevationM = m_study.m_dem.read(m_window);
        const std::vector<Window> frames = m_study.m_dem.cutByFrames(m_window);
        for (const Window& frame : frames) {
            const SlopeMaps maps =
                slopeAndAspect(Relief(m_study.m_dem, frame, progress.part(1.0 / static_cast<double>(frames.size()))));
            paste(m_slopeDeg, maps.slopeDeg, frame);
            paste(m_aspectDeg, maps.aspectDeg, frame);
        }
    }

    /// The square's allowed cell nearest to its middle, or failing that any of the area's.
    [[nodiscard]] std::optional<Spot> spotIn(const Window& square) const
    {
        std::optional<Spot> best;
        double least = INFINITY;
        for (int row = square.row; row < square.endRow(); ++row)
            for (int col = square.col; col < square.endCol(); ++col) {
                const std::size_t cell = static_cast<std::size_t>(row) * m_window.width + col;
                const bool allowed = m_task.ground[cell] == Ground::Open && m_slopeDeg[cell] <= m_task.maxSlopeDeg;
                const double rank = (allowed ? 0.0 : 1e9) + std::abs(col + 0.5 - square.col - 0.5 * square.width) +
                                    std::abs(row + 0.5 - square.row - 0.5 * square.height);
                if (!isInArea(cell) || rank >= least)
                    continue;
                least = rank;
                best = Spot{.cell = {m_window.col + col + 0.5, m_window.row + row + 0.5},
                            .elevationM = m_elevationM[cell],
                            .slopeDeg = m_slopeDeg[cell],
                            .aspectDeg = std::isnan(m_aspectDeg[cell]) ? 0.0F : m_aspectDeg[cell],
                            .allowed = allowed};
            }
        return best;
    }

    void pickSpots()
    {
        std::size_t cells = 0, open = 0;
        float gentlestDeg = 90.0F;
        for (std::size_t cell = 0; cell < m_slopeDeg.size(); ++cell)
            if (isInArea(cell)) {
                m_meanElevationM += (m_elevationM[cell] - m_meanElevationM) / static_cast<double>(++cells);
                if (m_task.ground[cell] == Ground::Open) {
                    ++open;
                    gentlestDeg = std::min(gentlestDeg, m_slopeDeg[cell]);
                }
            }
        if (cells == 0)
            throw BadInput("no-data",
                           "No ground is allowed: the DEM has no elevations in the area. Choose another area.", "dem");
        if (open == 0)
            throw BadInput("no-data", "No ground is allowed: ‹exclude› covers the whole area. Exclude less.",
                           "exclude");
        if (gentlestDeg > m_task.maxSlopeDeg)
            throw BadInput("no-data",
                           fmt::format("No ground is allowed: the gentlest slope is {:.1f} degrees, and ‹max-slope› is "
                                       "{:g}. Raise the limit, or widen the area.",
                                       gentlestDeg, m_task.maxSlopeDeg),
                           "max-slope");

        const int side = m_study.m_spacing = static_cast<int>(std::ceil(std::sqrt(double(cells) / mostSpots)));
        m_study.m_spotOfSquare = Array2D<int>(ceilDiv(m_window.width, side), ceilDiv(m_window.height, side), -1);
        for (int row = 0; row < m_window.height; row += side)
            for (int col = 0; col < m_window.width; col += side)
                if (const std::optional<Spot> spot = spotIn(Window{col, row, side, side}.within(m_slopeDeg.bounds()))) {
                    m_study.m_spotOfSquare(col / side, row / side) = static_cast<int>(m_study.m_spots.size());
                    m_study.m_spots.push_back(*spot);
                }
    }

    /// A kept station keeps its own sensor's tilt, and may stand outside the area.
    void addKept()
    {
        SiteSurvey survey(m_study.m_dem);
        for (const Station& station : m_task.kept) {
            std::optional<Site> site = station.place ? survey.at(*station.place) : std::nullopt;
            if (!site)
                throw BadInput("no-overlap",
                               fmt::format("The station \"{}\" of ‹keep› lies outside the DEM or in a void. Check its "
                                           "position, leave it out, or use a DEM that covers it.",
                                           station.name),
                               "keep");
            if (const std::optional<std::size_t> taken = m_study.spotAt(site->cell))
                m_study.m_spots[*taken].allowed = false;
            m_study.m_kept.push_back(m_study.m_spots.size());
            m_study.m_spots.push_back({.cell = site->cell,
                                       .elevationM = static_cast<float>(site->elevationM),
                                       .slopeDeg = static_cast<float>(degrees(station.sensor.slopeRad)),
                                       .aspectDeg = static_cast<float>(degrees(station.sensor.aspectRad)),
                                       .skyView = static_cast<float>(site->horizon.skyView(station.sensor))});
            m_keptSites.push_back(std::move(*site));
        }
    }

    /// Makes room for the plan's scenes, and returns the number of each within its set.
    std::vector<std::size_t> layOut(const std::vector<PlannedScene>& plan)
    {
        std::vector<std::size_t> numbers;
        for (const PlannedScene& scene : plan) {
            Scenes& set = scenesOf(scene);
            if (set.days.empty() || set.days.back() != scene.day)
                set.days.push_back(scene.day);
            numbers.push_back(set.scenes.size());
            set.scenes.push_back({.time = scene.time, .day = set.days.size() - 1});
        }
        for (Scenes* set : {&m_study.m_searched, &m_study.m_heldOut})
            set->readings = {static_cast<int>(set->scenes.size()), static_cast<int>(m_study.m_spots.size())};
        return numbers;
    }

    void useSky(double haze, const Progress& progress)
    {
        const Dem& dem = m_study.m_dem;

        m_keptLights.clear();
        m_model = withHaze(m_task.model, haze, m_meanElevationM, dem.geometry().centre().latDeg);
        m_skyView = m_light.emplace(dem, m_window, m_model, nullptr, progress).skyView();
        for (Spot& spot : std::span(m_study.m_spots).first(m_areaSpots))
            spot.skyView = m_skyView[indexOf(spot)];
        for (std::size_t i = 0; i < m_keptSites.size(); ++i)
            m_keptLights.emplace_back(m_keptSites[i], m_task.kept[i].sensor, m_model, &dem);
    }

    [[nodiscard]] std::size_t indexOf(const Spot& spot) const noexcept
    {
        return static_cast<std::size_t>(spot.cell.row - m_window.row) * m_window.width +
               static_cast<std::size_t>(spot.cell.col - m_window.col);
    }

    void mapLight(UnixTime time)
    {
        LightMaps maps = m_light->at(time, true);
        m_lightWm2 = std::move(maps.global);
        m_sunlit = m_light->incidence(time);
        std::ranges::transform(m_sunlit.values(), maps.sunshine.values(), m_sunlit.row(0), std::multiplies());
    }

    [[nodiscard]] Scenes::Reading readingAt(std::size_t spot, UnixTime time) const
    {
        if (spot < m_areaSpots) {
            const std::size_t cell = indexOf(m_study.m_spots[spot]);
            return {m_sunlit[cell], m_lightWm2[cell]};
        }
        const PointLight& sensor = m_keptLights[spot - m_areaSpots];
        const SlopeLight light = sensor.at(time);
        const SunPosition sun = sunPosition(time, sensor.site().place);
        const double incidence = m_task.kept[spot - m_areaSpots].sensor.incidence(sun.elevationRad, sun.azimuthRad);
        return {light.lit ? static_cast<float>(incidence) : 0.0F, static_cast<float>(light.global())};
    }

    void simulate(const PlannedScene& planned, std::size_t number)
    {
        mapLight(planned.time);
        Scenes& set = scenesOf(planned);
        PatternSums& area = set.scenes[number].area;
        for (std::size_t cell = 0; cell < m_lightWm2.size(); ++cell)
            if (isInArea(cell))
                area.add(m_sunlit[cell], m_skyView[cell], m_lightWm2[cell]);
        const auto meanWm2 = static_cast<float>(area.meanWm2());
        for (std::size_t cell = 0; cell < m_lightWm2.size(); ++cell)
            m_study.m_representativeness[cell] += (m_lightWm2[cell] - meanWm2) * (m_lightWm2[cell] - meanWm2);
        for (std::size_t spot = 0; spot < m_study.m_spots.size(); ++spot) {
            const Scenes::Reading reading = readingAt(spot, planned.time);
            set.readings.row(static_cast<int>(spot))[number] = reading;
            if (planned.role == PlannedScene::Role::Early)
                m_study.m_spots[spot].litEarly = reading.sunlit > 0.0F;
            if (planned.role == PlannedScene::Role::Late)
                m_study.m_spots[spot].litLate = reading.sunlit > 0.0F;
        }
    }

    SitingStudy& m_study;
    const SitingTask& m_task;
    Window m_window;

    Grid m_elevationM, m_slopeDeg, m_aspectDeg, m_skyView, m_sunlit, m_lightWm2;
    double m_meanElevationM = 0.0;
    std::size_t m_areaSpots = 0;
    std::vector<Site> m_keptSites;
    LightModel m_model;
    std::optional<InstantLight> m_light;
    std::vector<PointLight> m_keptLights;
};

SitingStudy::SitingStudy(Dem dem, const SitingTask& task, const Progress& progress)
    : m_dem(std::move(dem)), m_window(task.window), m_sensorErrorPercent(task.sensorErrorPercent)
{
    Simulation(*this, task).run(progress);
}

std::optional<std::size_t> SitingStudy::spotAt(CellPoint cell) const noexcept
{
    const double col = cell.col - m_window.col, row = cell.row - m_window.row;
    if (!(col >= 0.0 && col < m_window.width && row >= 0.0 && row < m_window.height))
        return std::nullopt;
    const int spot = m_spotOfSquare(static_cast<int>(col) / m_spacing, static_cast<int>(row) / m_spacing);
    return spot < 0 ? std::nullopt : std::optional<std::size_t>(spot);
}

Pattern SitingStudy::fit(const Network& network, const Scenes& scenes, std::size_t scene,
                         std::span<const double> gains) const noexcept
{
    PatternSums sums;
    for (std::size_t i = 0; i < network.size(); ++i) {
        const Scenes::Reading reading = scenes.readings.row(static_cast<int>(network[i]))[scene];
        sums.add(reading.sunlit, m_spots[network[i]].skyView, reading.lightWm2 * (gains.empty() ? 1.0 : gains[i]));
    }
    return network.size() < 3 ? Pattern{.constant = sums.meanWm2()} : sums.fit();
}

std::pair<double, double> SitingStudy::squaredErrors(const Network& network, std::span<const double> gains) const
{
    const auto count = static_cast<double>(m_heldOut.scenes.size());
    double map = 0.0, mean = 0.0;
    for (std::size_t number = 0; number < m_heldOut.scenes.size(); ++number) {
        const PatternSums& area = m_heldOut.scenes[number].area;
        const Pattern pattern = fit(network, m_heldOut, number, gains);
        map += area.meanSquaredError(pattern) / count;
        mean += std::pow(area.meanOf(pattern) - area.meanWm2(), 2) / count;
    }
    return {map, mean};
}

NetworkScores SitingStudy::score(const Network& network) const
{
    const auto [map, mean] = squaredErrors(network, {});
    NetworkScores scores{.interpolatedRmse = std::sqrt(map), .upscaledRmse = std::sqrt(mean)};

    // Signs from the rows of a Hadamard matrix: over all rows, any two sensors' errors are exactly uncorrelated.
    const std::size_t rows = std::max<std::size_t>(16, std::bit_ceil(network.size() + 1));
    std::vector<double> gains(network.size());
    double noisyMap = 0.0, noisyMean = 0.0;
    for (std::size_t row = 0; row < rows; ++row) {
        for (std::size_t i = 0; i < gains.size(); ++i)
            gains[i] = 1.0 + (std::popcount(row & (i + 1)) % 2 == 0 ? 0.01 : -0.01) * m_sensorErrorPercent;
        const auto [oneMap, oneMean] = squaredErrors(network, gains);
        noisyMap += oneMap;
        noisyMean += oneMean;
    }
    scores.noisyInterpolatedRmse = std::sqrt(noisyMap / static_cast<double>(rows));
    scores.noisyUpscaledRmse = std::sqrt(noisyMean / static_cast<double>(rows));

    for (const Date day : m_heldOut.days)
        scores.curves.push_back({.day = day});
    for (std::size_t number = 0; number < m_heldOut.scenes.size(); ++number) {
        const auto& [time, day, area] = m_heldOut.scenes[number];
        scores.curves[day].times.push_back(time);
        scores.curves[day].areaWm2.push_back(area.meanWm2());
        scores.curves[day].networkWm2.push_back(area.meanOf(fit(network, m_heldOut, number)));
    }
    for (DayCurve& curve : scores.curves) {
        curve.frechetWm2 = frechetDistance(curve.networkWm2, curve.areaWm2);
        scores.frechetWm2 += curve.frechetWm2 / static_cast<double>(scores.curves.size());
    }
    return scores;
}

} // namespace firnlight
