#pragma once

#include "engine/stations/inspection/placement_pictures.h"

namespace firnlight {

struct PlacementRequest {
    std::shared_ptr<const Station> station; ///< as in its file; a trial station has no rows
    GeoPoint place;
    std::shared_ptr<const Dem> dem; ///< may be null
    LightModel model;
    UnixTime now = 0.0;
    bool correctClock = true;
};

/// What a record shows wherever its station is put.
struct RecordStudy {
    Station station; ///< with a place and an elevation, without negative values, and on time if that was asked
    RecordInspection inspection;
    bool clockIsOff = false; ///< by enough to show in the pictures
    DayGrid days;
    Grid measured;
    std::vector<SkySample> sky;
};

struct Placement {
    std::shared_ptr<const RecordStudy> record;
    GeoPoint place;
    std::optional<Site> site; ///< absent off the DEM
    std::optional<PointLight> sensor, openSensor;
    Grid modelled;
    std::vector<Finding> findings;
};

/// Works out all that the placement view shows, and keeps what a drag does not change. Not thread-safe.
class PlacementStudy {
public:
    [[nodiscard]] Placement of(const PlacementRequest& request, const Progress& progress);

private:
    void studyRecord(const PlacementRequest& request, std::optional<double> groundM, const Progress& progress);

    std::shared_ptr<const Dem> m_dem;
    std::optional<SiteSurvey> m_survey;
    PlacementRequest m_studied;
    std::shared_ptr<const RecordStudy> m_record;
};

} // namespace firnlight
