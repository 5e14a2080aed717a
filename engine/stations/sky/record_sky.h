#pragma once

#include "engine/radiation/model/slope_light.h"
#include "engine/stations/records/station.h"

#include <map>

namespace firnlight {

/// The sky that one station's record implies, as it would be with no terrain. Not thread-safe.
///
/// A row's clear-sky index is the one at which the model of the sensor, tilt and horizon included, gives the measured
/// value. While the sensor stands in shadow it says little about the sun, and the index comes from the rows around.
class RecordSky {
public:
    struct State {
        double index = 1.0;
        double beamIndex = 1.0;
        double extraDiffuseWm2 = 0.0;
        bool ownBeam = false; ///< the beam index is measured or daily, so the hourly split must not replace it
        bool guessed = false; ///< the sensor saw no sun on that day
    };
    /// A stretch without values; an end beyond the record is infinite.
    using Gap = Interval;

    /// @param record  with global irradiance; it must outlive this
    RecordSky(const Station& record, PointLight sensor, Split split, double stepSeconds);

    [[nodiscard]] const PointLight& sensor() const noexcept { return m_sensor; }

    /// The gap that holds `time`; nothing if a row with a value does.
    [[nodiscard]] std::optional<Gap> gapAt(UnixTime time) const;
    /// In a gap, the state is interpolated between its ends.
    [[nodiscard]] State at(UnixTime time);

private:
    struct Row;
    [[nodiscard]] State ofRow(std::size_t row);
    /// @param beamShare  the beam index over the sky index, if that is known
    [[nodiscard]] Row invert(std::size_t row, std::optional<double> beamShare = {}) const;
    /// With the split that looks at each row's neighbours.
    void invertAgain(std::vector<Row>& rows) const;
    void solveDayOf(std::size_t row);

    const Station* m_record;
    PointLight m_sensor;
    Split m_split;
    double m_stepSeconds;
    std::vector<std::size_t> m_validRows;
    std::map<std::size_t, State> m_states;
};

} // namespace firnlight
