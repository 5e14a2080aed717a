#pragma once

#include "engine/stations/estimates/sunshine_model.h"
#include "engine/stats/scores.h"

// One station's record through a model: which model, with which coefficients, and how well it does.
namespace firnlight {

struct RankedModel {
    std::string model;
    bool calibrated = false; ///< and then scored on years left out
    Scores scores;
};

struct RecordEstimate {
    std::string model;
    std::string reason; ///< why this model, and with what; whole sentences
    Station estimate;
    /// Row for row with `estimate`. `heldOut` is the estimate from coefficients that never saw the row's year.
    Station measured, heldOut;
    std::vector<RankedModel> ranking; ///< best first; empty without measurements
    std::optional<Calibration> fitted;
    bool calibrated = false; ///< here or at a neighbour
};

/// Where the coefficients come from; by default, from the papers.
struct CoefficientChoice {
    bool calibrate = false;
    std::optional<Calibration> borrowed;
};

inline constexpr std::string_view sunshineModelName = "hybrid", anchoredModelName = "anchored",
                                  dirindexModelName = "dirindex";

/// Daily global, direct and diffuse radiation. Throws BadInput, or TooShort.
[[nodiscard]] RecordEstimate estimateFromSunshine(const Station& station, const SunshineSite& site,
                                                  const CoefficientChoice& choice, const Progress& progress);

struct SplitChoice {
    std::optional<std::string> model; ///< by default the best that the record allows
    std::optional<double> aod550;
    CoefficientChoice coefficients;
    std::string shortModel{dirindexModelName}; ///< for rows shorter than a day, if `model` names none
};

/// Direct and diffuse for each row with a global value, or for each day or month if the model is one of those.
/// Throws BadInput, or TooShort.
[[nodiscard]] RecordEstimate splitGlobal(const Station& station, const SplitChoice& choice, const Progress& progress);

/// Over the rows that have both; empty columns give no pairs.
[[nodiscard]] Scores scoreColumns(const std::vector<float>& estimate, const std::vector<float>& measured);
/// Sorts by RMSE, and drops models with no pairs.
void rank(std::vector<RankedModel>& models);
/// Takes borrowed coefficients into the result: says so, and keeps the years that they were fitted on out of the
/// scores.
void adopt(const Calibration& borrowed, RecordEstimate& result);

} // namespace firnlight
