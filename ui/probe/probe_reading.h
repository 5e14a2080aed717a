#pragma once

#include "engine/study/place_light.h"
#include "ui/probe/pins.h"
#include "widgets/charts/chart.h"
#include "widgets/charts/day_hour_view.h"
#include "widgets/charts/sky_dome_view.h"

namespace firnlight {

/// All that the probe's figures depend on, copied from the document so that a worker may use it.
struct ProbeSetting {
    std::shared_ptr<const Dem> dem;
    SkySourcePtr sky;
    QString skyName;
    LightModel model;
    Clock clock;
    Date date;
    bool onSlope = true; ///< else the sensor is level

    /// The document must have a DEM.
    ProbeSetting(const Document& document, bool onSlope);
};

/// Turns places into figures. Not thread-safe; it keeps the terrain around the last place.
class Prober {
public:
    struct Day {
        QString summary;
        Chart curve;
        SkyDome dome;
    };
    struct Year {
        DayHourPicture picture;
        Chart dailyMeans;
    };
    struct Comparison {
        Chart curves;
        FigureTable table;
    };

    /// These two give nothing outside the DEM or in a void.
    [[nodiscard]] std::optional<Day> day(const ProbeSetting& setting, GeoPoint place, const Progress& progress);
    [[nodiscard]] std::optional<Year> year(const ProbeSetting& setting, GeoPoint place, const Progress& progress);
    [[nodiscard]] Comparison compare(const ProbeSetting& setting, const std::vector<Pin>& pins,
                                     const Progress& progress);

private:
    [[nodiscard]] std::optional<PointLight> lightAt(const ProbeSetting& setting, GeoPoint place);

    std::shared_ptr<const Dem> m_dem;
    std::optional<SiteSurvey> m_survey;
};

} // namespace firnlight
