#pragma once

#include "engine/core/error.h"
#include "engine/stations/records/station.h"

#include <functional>

namespace firnlight {

/// A model's coefficients, fitted at one station.
struct Calibration {
    std::string model;
    std::vector<double> coefficients; ///< NaN for a part of the model that had no rows
    std::string station;
    GeoPoint place;
    int firstYear = 0, lastYear = 0;
};

/// A record that cannot be calibrated; a run over many stations can go on without it.
class TooShort : public BadInput {
public:
    explicit TooShort(const std::string& message) : BadInput("too-short", message, "calibrate") {}
};

/// Deals the years with measurements into up to five groups, so that every year is scored by a fit that never saw it.
class YearFolds {
public:
    using Rows = std::function<bool(std::size_t row)>;

    /// Throws TooShort unless there are 365 days or 24 months of measurements, with a sixth of that in two years.
    /// @param what  is measured, for the message
    YearFolds(const Station& record, const Rows& isMeasured, const std::string& what);

    /// Calls `fitAndEstimate(fitted, leftOut)` for each group.
    void forEach(const std::function<void(const Rows& fitted, const Rows& leftOut)>& fitAndEstimate) const;
    /// With the station and the span of years filled in.
    [[nodiscard]] Calibration describe(std::string model, std::vector<double> coefficients) const;

private:
    Calibration m_description;
    std::vector<int> m_groups; // by row; -1 in a year without measurements
    int m_count = 0;
};

} // namespace firnlight
