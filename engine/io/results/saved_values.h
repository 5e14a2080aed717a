#pragma once

#include "engine/core/earth.h"
#include "engine/io/system/files.h"

#include <nlohmann/json.hpp>

#include <algorithm>
#include <optional>

// Values in a project's JSON, which a user may have edited: what is absent or of another type reads as nothing.
namespace firnlight {

[[nodiscard]] inline std::optional<double> numberAt(const Json& object, const char* key, double low, double high)
{
    const auto found = object.find(key);
    if (found == object.end() || !found->is_number())
        return std::nullopt;
    return std::clamp(found->get<double>(), low, high);
}

[[nodiscard]] inline std::optional<GeoPoint> savedPlace(const Json& object)
{
    const auto latDeg = numberAt(object, "lat", -90.0, 90.0), lonDeg = numberAt(object, "lon", -360.0, 360.0);
    return latDeg && lonDeg ? std::optional(GeoPoint{*latDeg, *lonDeg}) : std::nullopt;
}

[[nodiscard]] inline Json placeToSave(GeoPoint place)
{
    return {{"lat", place.latDeg}, {"lon", place.lonDeg}};
}

} // namespace firnlight
