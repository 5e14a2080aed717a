#pragma once

#include "engine/io/system/checksum.h"
#include "engine/io/system/files.h"
#include "engine/tools/framework/declaration.h"

#include <nlohmann/json.hpp>

namespace firnlight {

/// The content of `run.json`: all that is needed to get the same results again.
struct RunRecord {
    static constexpr int formatVersion = 1;
    static constexpr const char* fileName = "run.json";

    std::string tool;
    std::string programVersion;
    Arguments arguments; ///< as used, defaults included; without --out, --overwrite and --resume
    std::vector<FileStamp> inputs;
    std::string fingerprint;
    std::vector<std::string> results; ///< names within the folder
    Json report;
};

/// The input file that a parameter's text starts with; empty if it names none.
[[nodiscard]] Path inputFileIn(const Parameter& parameter, const std::string& text);

/// Throws BadInput. Inputs that have moved together with the results' folder are found at their new place.
[[nodiscard]] RunRecord readRunRecord(const Path& fileOrFolder);
[[nodiscard]] std::string formatRunRecord(const RunRecord& record, const Path& folder);

} // namespace firnlight
