#pragma once

#include "engine/core/notice.h"
#include "engine/io/system/files.h"

namespace firnlight {

/// A notice's text as the command line spells it: --utc-offset.
[[nodiscard]] std::string withFlags(std::string_view text);

/// The texts of the doubts, with flags.
[[nodiscard]] std::vector<std::string> warningsOf(const std::vector<Notice>& notices);

/// Sets a report's "notices", and its "warnings".
void addNotices(Json& report, const std::vector<Notice>& notices);
/// Those of a stored report, which may be older than "notices", or edited.
[[nodiscard]] std::vector<Notice> noticesIn(const Json& report);

} // namespace firnlight
