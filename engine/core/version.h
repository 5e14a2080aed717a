#pragma once

namespace firnlight {

/// The program's version, as MAJOR.MINOR.PATCH.
[[nodiscard]] const char* programVersion() noexcept;

} // namespace firnlight
