#pragma once

#include "engine/radiation/model/window_light.h"
#include "engine/terrain/dem.h"

#include <optional>
#include <set>

namespace firnlight {

enum class SeriesStep { None, Step, Hour, Day, Month };

/// A period, cut into the stretches that are summed one after another: the maps of a series, or else years.
/// Days count from the period's start.
struct Schedule {
    Schedule(Interval period, SeriesStep each, double stepSeconds);

    Interval period;
    bool isSeries;
    std::vector<Interval> stretches;
    std::set<UnixTime> leftOut; ///< the starts of the days that no cell takes, since some lack them

    [[nodiscard]] Interval dayOf(UnixTime time) const noexcept;
    [[nodiscard]] int days() const noexcept;
};

/// The light of some stretches on one window, and how long they lasted.
struct LightSum {
    LightMaps maps;
    double seconds = 0.0; ///< of the usable days; 1 for an instant
    Grid daylightSeconds; ///< of those days, on a lattice over the window; only for Average::Daytime
    int skippedDays = 0;
    double coverage = 0.0; ///< of one stretch of a series: the share of its daylight that had data

    void add(LightSum more);
    /// The part of it in `cells`, which count from the window's corner.
    [[nodiscard]] LightSum cropped(const Window& cells) const;
    /// Turns sums of irradiance into W/m2 or MJ/m2; noData if there was no time, or no daylight, to average over.
    [[nodiscard]] Grid averaged(Grid sums, Average average) const;
};

/// Takes a WindowLight through a schedule.
class StretchSummer {
public:
    /// The first three must outlive it.
    StretchSummer(WindowLight& light, const Schedule& schedule, const Dem& dem, const Window& window, Average average,
                  bool withParts);
    [[nodiscard]] LightSum sum(Interval stretch, const Progress& progress);

private:
    WindowLight& m_light;
    const Schedule& m_schedule;
    bool m_withParts;
    Array2D<GeoPoint> m_lattice;
    GeoPoint m_centre;
    std::optional<Interval> m_day;
    bool m_dayIsUsable = false;
};

} // namespace firnlight
