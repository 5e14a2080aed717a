#pragma once

#include "ui/document/clock.h"
#include "ui/placement/placement_study.h"
#include "widgets/charts/chart.h"
#include "widgets/charts/day_hour_view.h"
#include "widgets/charts/sky_dome_view.h"

// A placement, as the things that the views draw.
namespace firnlight {

[[nodiscard]] SkyDome placementDome(const Placement& placement, Date today);

/// The horizon unrolled, with the measured sunrises and sunsets on it.
[[nodiscard]] Chart placementSkyline(const Placement& placement, Date today);

enum class DayHourKind { Measured, Modelled, Difference };
[[nodiscard]] DayHourPicture placementDays(const Placement& placement, DayHourKind kind);

[[nodiscard]] Chart placementDay(const Placement& placement, Date today, const Clock& clock);

/// Rich text, with the users' words escaped.
[[nodiscard]] QString findingsHtml(const std::vector<Finding>& findings);

} // namespace firnlight
