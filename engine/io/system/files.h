#pragma once

#include "engine/io/system/gdal_access.h"

#include <nlohmann/json_fwd.hpp>

#include <cstdio>
#include <string_view>

namespace firnlight {

/// Keeps keys in the order written.
using Json = nlohmann::ordered_json;

/// Throws the BadInput for a write that failed.
[[noreturn]] void throwCannotWrite(const Path& path, const std::string& cause);

/// A file being written in order. Any failure, a full disk above all, throws BadInput.
class OutputFile {
public:
    explicit OutputFile(Path path, bool append = false);
    void write(std::string_view bytes);
    void flush();
    /// Must be called: the last bytes can fail to fit.
    void close();

private:
    Path m_path;
    std::unique_ptr<std::FILE, int (*)(std::FILE*)> m_file;
};

/// Writes under a temporary name and renames, so that the old file survives any failure.
void writeFileAtomically(const Path& path, std::string_view bytes);

/// A file's bytes. Throws BadInput if it cannot be read or is larger than `mostBytes`.
[[nodiscard]] std::string readFile(const Path& path, std::size_t mostBytes);

/// After a read has failed: throws BadInput if the fault is the disk's or the network's, and not the file's.
void requireStillReadable(const Path& path);

/// Reads JSON in UTF-8 or UTF-16. Throws BadInput, naming the file and the place of the fault.
[[nodiscard]] Json readJson(const Path& path);
/// Indented, with a final newline; bytes that are not UTF-8 are replaced.
[[nodiscard]] std::string formatJson(const Json& json);

/// A user's text as one CSV cell that a spreadsheet will not take for a formula.
[[nodiscard]] std::string csvText(std::string_view text);
/// Empty for NaN.
[[nodiscard]] std::string csvNumber(double value, int decimals);

} // namespace firnlight
