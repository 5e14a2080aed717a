#pragma once

#include "engine/core/progress.h"
#include "engine/io/system/gdal_access.h"

#include <vector>

namespace firnlight {

/// Another program of this installation, such as firnlight-qgis; empty if there is none. It is sought in the folder
/// that FIRNLIGHT_PROGRAMS names, if that is set; else beside the running program, and then on the PATH.
[[nodiscard]] Path findHelper(const std::string& name);

inline constexpr const char* missingQgisHelperText =
    "QGIS projects and print layouts need firnlight-qgis, which is not installed. Install the packages libqgis-dev "
    "and qgis-providers, and run installer/build.sh again.";

/// Runs it to its end, without a shell. If it fails, throws BadInput with its last words; if the task is
/// cancelled, stops it and throws Cancelled.
void runHelper(const Path& program, const std::vector<std::string>& arguments, const Progress& progress);

/// A private folder in the system's place for temporary files, removed with this object.
class TemporaryFolder {
public:
    /// Throws BadInput.
    TemporaryFolder();
    ~TemporaryFolder();
    TemporaryFolder(const TemporaryFolder&) = delete;
    TemporaryFolder& operator=(const TemporaryFolder&) = delete;

    [[nodiscard]] const Path& path() const noexcept { return m_path; }

private:
    Path m_path;
};

} // namespace firnlight
