#include "engine/radiation/snapshots/extrapolated_day.h"

#include "engine/core/parallel.h"
#include "engine/radiation/model/albedo.h"

#include <map>

namespace firnlight {
namespace {

constexpr int stride = SkyPatch::stride;
/// Cells between the places where sunrise and sunset are worked out.
constexpr int latticeCells = 128;

template <class Body>
void forCells(const Window& cells, Body body)
{
    for (int row = 0; row < cells.height; ++row)
        for (int col = 0; col < cells.width; ++col)
            body(cells.col + col, cells.row + row, row * stride + col);
}

/// The snapshots that bear on `day`: those in it, and the nearest on either side within a day of it.
Keyframes framesAround(const std::vector<Snapshot>& snapshots, Interval day, const Window& window)
{
    std::vector<UnixTime> times;
    std::vector<Grid> grids;
    for (std::size_t i = 0; i < snapshots.size(); ++i) {
        const UnixTime time = snapshots[i].time;
        const bool hidden = (i + 1 < snapshots.size() && snapshots[i + 1].time <= day.start) ||
                            (i > 0 && snapshots[i - 1].time >= day.end);
        if (hidden || time < day.start - secondsPerDay || time > day.end + secondsPerDay)
            continue;
        times.push_back(time);
        grids.push_back(snapshots[i].values->read(window));
    }
    return {std::move(times), std::move(grids)};
}

} // namespace

Keyframes::Keyframes(std::vector<UnixTime> times, std::vector<Grid> grids)
    : m_times(std::move(times)), m_grids(std::move(grids))
{
    const int count = int(m_times.size());
    for (std::size_t cell = 0; count > 1 && cell < m_grids.front().size(); ++cell)
        for (int before = -1, after = 0; after <= count; ++after) {
            if (after < count && std::isnan(m_grids[after][cell]))
                continue;
            const int first = before < 0 ? after : before, last = after == count ? before : after;
            for (int i = before + 1; i < after && first < count; ++i) {
                const double share =
                    first == last ? 0.0 : (m_times[i] - m_times[first]) / (m_times[last] - m_times[first]);
                m_grids[i][cell] = std::lerp(m_grids[first][cell], m_grids[last][cell], float(share));
            }
            before = after;
        }
}

void Keyframes::fill(UnixTime time, const Window& cells, SkyPatch::Plane& values) const
{
    const std::size_t next = std::ranges::upper_bound(m_times, time) - m_times.begin();
    const std::size_t before = next == 0 ? 0 : next - 1, after = std::min(next, m_times.size() - 1);
    const float share = before == after ? 0.0F : float((time - m_times[before]) / (m_times[after] - m_times[before]));
    for (int row = 0; row < cells.height; ++row) {
        const float *a = &m_grids[before](cells.col, cells.row + row), *b = &m_grids[after](cells.col, cells.row + row);
        float* out = &values[std::size_t{stride} * row];
        for (int col = 0; col < cells.width; ++col)
            out[col] = a[col] + share * (b[col] - a[col]);
    }
}

ExtrapolatedDay::ExtrapolatedDay(const Dem& dem, const Window& window, const LightModel& model,
                                 const Overpasses& overpasses, Date date, std::span<const Snapshot> known)
    : m_window(window), m_method(overpasses.method)
{
    const Interval day = solarDay(date, dem.geometry().centre().lonDeg);
    m_noon = day.middle();
    std::vector<UnixTime> times;
    std::vector<Grid> scales;
    for (const Snapshot& snapshot : known) {
        times.push_back(snapshot.time);
        scales.emplace_back(window.width, window.height);
    }
    // All snapshots of one piece before the next, as ratios are cached together.
    for (const Window& piece : window.cut(1024, 1024))
        for (std::size_t i = 0; i < known.size(); ++i)
            scales[i].paste(known[i].values->read(piece), piece.col - window.col, piece.row - window.row);

    if (m_method != ExtrapolationMethod::Terrain && m_method != ExtrapolationMethod::Clouds)
        findSunlitSpans(dem, date);
    if (m_method == ExtrapolationMethod::Fitted)
        fitSinusoids(times, scales);
    if (m_method == ExtrapolationMethod::Clouds) {
        loadClouds(overpasses.clouds, day);
        m_albedo = cellAlbedo(model.albedo, window);
        if (!m_skyShare.empty())
            m_clear.emplace(dem, window, model);
    }

    const std::vector<Window> pieces = window.cut(stride, stride);
    parallelFor(m_method == ExtrapolationMethod::Terrain ? 0 : int(pieces.size()), [&](int piece) {
        SkyPatch::Plane shape;
        for (std::size_t i = 0; i < times.size(); ++i) {
            fillShape(times[i], pieces[piece], shape);
            forCells(pieces[piece].relativeTo(window),
                     [&](int col, int row, int at) { scales[i](col, row) = scaleFor(scales[i](col, row), shape[at]); });
        }
    });
    m_scales = Keyframes(std::move(times), std::move(scales));
}

float ExtrapolatedDay::scaleFor(float value, float shape) const noexcept
{
    constexpr float faintestFitWm2 = 20.0F; // below it, the curve stands as fitted
    if (m_method == ExtrapolationMethod::Sinusoid && shape < float(leastSinusoidShape))
        return noData;
    if (m_method == ExtrapolationMethod::Fitted && shape < faintestFitWm2 && !std::isnan(value))
        return 1.0F;
    return m_method == ExtrapolationMethod::Linear ? value : value / shape;
}

void ExtrapolatedDay::findSunlitSpans(const Dem& dem, Date date)
{
    const GeoPoint centre = dem.geometry().centre();
    const Window covering = m_window.coarsened(latticeCells);
    m_lattice = {covering.col, covering.row, covering.width + 1, covering.height + 1};
    m_sunlit = Array2D<Interval>(m_lattice.width, m_lattice.height);
    const Interval central = sunlitSpan(date, centre);
    for (int row = 0; row < m_lattice.height; ++row)
        for (int col = 0; col < m_lattice.width; ++col) {
            const CellPoint cell{double(std::min((m_lattice.col + col) * latticeCells, dem.bounds().width)),
                                 double(std::min((m_lattice.row + row) * latticeCells, dem.bounds().height))};
            GeoPoint place = placeUnder(dem.geometry().frameAt(cell).up);
            place.lonDeg = wrapLongitude(place.lonDeg, centre.lonDeg);
            // Polar day has no sunrise to follow, and near the pole every longitude has its own midnight.
            const Interval own = sunlitSpan(date, place);
            m_sunlit(col, row) = own.seconds() >= secondsPerDay                  ? solarDay(date, centre.lonDeg)
                                 : std::abs(place.lonDeg - centre.lonDeg) > 30.0 ? central
                                                                                 : own;
        }
    m_lastCorner = {double(dem.bounds().width), double(dem.bounds().height)};
}

Interval ExtrapolatedDay::sunlitAt(int col, int row) const noexcept
{
    const auto share = [](int cell, double last) {
        const int node = cell / latticeCells * latticeCells;
        return (cell + 0.5 - node) / std::min(double(latticeCells), last - node);
    };
    const int c = col / latticeCells - m_lattice.col, r = row / latticeCells - m_lattice.row;
    const double across = share(col, m_lastCorner.col), down = share(row, m_lastCorner.row);
    const auto blend = [&](UnixTime Interval::*end) {
        const double top = m_sunlit(c, r).*end + across * (m_sunlit(c + 1, r).*end - m_sunlit(c, r).*end);
        const double bottom =
            m_sunlit(c, r + 1).*end + across * (m_sunlit(c + 1, r + 1).*end - m_sunlit(c, r + 1).*end);
        return top + down * (bottom - top);
    };
    return {blend(&Interval::start), blend(&Interval::end)};
}

void ExtrapolatedDay::fitSinusoids(const std::vector<UnixTime>& times, const std::vector<Grid>& values)
{
    m_fits = Array2D<FittedSinusoid>(m_window.width, m_window.height);
    constexpr int rowsAtOnce = 16;
    parallelFor(ceilDiv(m_window.height, rowsAtOnce), [&](int strip) {
        std::map<std::vector<double>, SinusoidFitter> fitters; // by the times at which a cell has values
        std::vector<double> seconds, known;
        for (int row = strip * rowsAtOnce; row < std::min(m_window.height, (strip + 1) * rowsAtOnce); ++row)
            for (int col = 0; col < m_window.width; ++col) {
                seconds.clear();
                known.clear();
                for (std::size_t i = 0; i < times.size(); ++i)
                    if (!std::isnan(values[i](col, row))) {
                        seconds.push_back(times[i] - m_noon);
                        known.push_back(values[i](col, row));
                    }
                if (fitters.size() > 256)
                    fitters.clear();
                m_fits(col, row) = fitters.try_emplace(seconds, seconds).first->second.fit(known);
            }
    });
}

void ExtrapolatedDay::loadClouds(const CloudRecord& clouds, Interval day)
{
    m_regionShare = framesAround(clouds.regionShares, day, m_window);
    m_skyShare = framesAround(clouds.skyShares, day, m_window);
    m_depth = framesAround(clouds.depths, day, m_window);
    m_usualDepth = clouds.depth;
}

void ExtrapolatedDay::fillFitted(UnixTime time, const Window& cells, SkyPatch::Plane& shape) const
{
    std::array<float, FittedSinusoid::frequencies> sines{}, cosines{};
    for (int i = 0; i < FittedSinusoid::frequencies; ++i) {
        sines[i] = float(std::sin(FittedSinusoid::phaseRad(i, time - m_noon)));
        cosines[i] = float(std::cos(FittedSinusoid::phaseRad(i, time - m_noon)));
    }
    forCells(cells.relativeTo(m_window), [&](int col, int row, int at) {
        const FittedSinusoid& fit = m_fits(col, row);
        shape[at] = fit.sine * sines[fit.frequency] + fit.cosine * cosines[fit.frequency] + fit.constant;
    });
}

void ExtrapolatedDay::fillCloudIndex(UnixTime time, const Window& cells, SkyPatch::Plane& shape) const
{
    if (m_regionShare.empty()) {
        shape.fill(1.0F);
        return;
    }
    const Window own = cells.relativeTo(m_window);
    SkyPatch::Plane sky, depth;
    LevelClearSky::Patch clear;
    m_regionShare.fill(time, own, shape);
    if (m_clear) {
        m_skyShare.fill(time, own, sky);
        m_clear->fill(time, cells, clear);
    }
    if (!m_depth.empty())
        m_depth.fill(time, own, depth);
    forCells(own, [&](int col, int row, int at) {
        const CloudCover cover{m_clear ? sky[at] : shape[at], shape[at],
                               m_depth.empty() || std::isnan(depth[at]) ? m_usualDepth : depth[at]};
        const double beamShare =
            m_clear && clear.globalWm2[at] > 0.0F ? clear.directWm2[at] / clear.globalWm2[at] : 0.0;
        // Where the clouds are never known they are taken as unchanging, which is the terrain method.
        shape[at] = std::isnan(shape[at]) ? 1.0F : float(cloudIndex(cover, beamShare, clear.mu, m_albedo(col, row)));
    });
}

void ExtrapolatedDay::fillShape(UnixTime time, const Window& cells, SkyPatch::Plane& shape) const
{
    if (m_method == ExtrapolationMethod::Sinusoid)
        forCells(cells, [&](int col, int row, int at) { shape[at] = float(sinusoidShape(time, sunlitAt(col, row))); });
    else if (m_method == ExtrapolationMethod::Linear)
        forCells(cells, [&](int col, int row, int at) { shape[at] = sunlitAt(col, row).contains(time) ? 1.0F : 0.0F; });
    else if (m_method == ExtrapolationMethod::Fitted)
        fillFitted(time, cells, shape);
    else
        fillCloudIndex(time, cells, shape);
}

void ExtrapolatedDay::fill(UnixTime time, const Window& cells, SkyPatch::Plane& values) const
{
    m_scales.fill(time, cells.relativeTo(m_window), values);
    if (m_method == ExtrapolationMethod::Terrain)
        return;
    SkyPatch::Plane shape;
    fillShape(time, cells, shape);
    const auto topWm2 = float(sunAt(time).topWm2);
    forCells(cells, [&](int col, int row, int at) {
        values[at] *= shape[at];
        if (m_method == ExtrapolationMethod::Fitted) // a fit runs on through the night
            values[at] = std::clamp(values[at], 0.0F, sunlitAt(col, row).contains(time) ? topWm2 : 0.0F);
    });
}

} // namespace firnlight
