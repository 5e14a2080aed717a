#pragma once

#include "engine/stations/records/station.h"

// Synthetic station records with known faults.
namespace firnlight::test {

struct StationTrial {
    GeoPoint place{46.8, 10.8};
    double elevationM = 2800.0;
    Date start{2021, 5, 1};
    int days = 20;
    double stepMinutes = 10.0;
    Tilt tilt;
    double lateMinutes = 0.0;
    Horizon horizon;
    /// Of each five days, the first this many are clear.
    int clearOfFive = 2;
    /// Adds what inspection does not model: Yang's sky with haze that drifts, twilight, an offset at night, a
    /// calibration error, bright ground, and days that cloud over at noon.
    bool rough = false;
    int seed = 1;
};

/// The record states a level sensor, whatever the trial's tilt.
[[nodiscard]] Station recordOf(const StationTrial& trial);

/// A ridge of this height around an azimuth, falling to half of it 40 degrees to either side.
[[nodiscard]] Horizon ridge(double azimuthDeg, double heightDeg);

/// Any latitude up to 70 degrees, season and step, with the noon sun over 15 degrees high. Half have a ridge, half a
/// tilt of 3 to 20 degrees, and half a clock that is 15 to 120 minutes off.
[[nodiscard]] StationTrial randomTrial(int seed, bool rough);

} // namespace firnlight::test
