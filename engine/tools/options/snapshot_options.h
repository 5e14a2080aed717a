#pragma once

#include "engine/study/snapshots.h"
#include "engine/tools/framework/tool.h"

namespace firnlight {

/// --snapshot and --surface.
void declareSnapshots(Declaration& declare, SnapshotSettings& settings, bool required);

/// Those, with --clouds and what describes the clouds. The tool declares --method itself.
struct ExtrapolationOptions : ExtrapolationSettings {
    void declare(Declaration& declare, bool required = true);
};

[[nodiscard]] const Choices<std::optional<ExtrapolationMethod>>& extrapolationMethods();

/// The method, its reason and the snapshots used.
[[nodiscard]] Json toJson(const OpenedDays& opened, GeoPoint centre);

} // namespace firnlight
