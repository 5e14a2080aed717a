#pragma once

#include "engine/io/system/gdal_access.h"

#include <optional>
#include <vector>

namespace firnlight {

/// An open NetCDF file. Callers hold a NetcdfLock, except to open and close it. Faults throw BadInput.
class NetcdfHandle {
public:
    static constexpr int global = -1; ///< in place of a variable

    enum class Mode { Read, Update, Create };

    explicit NetcdfHandle(const Path& path, Mode mode = Mode::Read);
    ~NetcdfHandle();
    NetcdfHandle(const NetcdfHandle&) = delete;
    NetcdfHandle& operator=(const NetcdfHandle&) = delete;

    [[nodiscard]] int id() const noexcept { return m_id; }
    [[nodiscard]] const Path& path() const noexcept { return m_path; }
    [[nodiscard]] int variableCount() const;
    [[nodiscard]] std::optional<int> find(const std::string& variable) const;
    [[nodiscard]] std::string name(int variable) const;
    [[nodiscard]] int type(int variable) const;
    [[nodiscard]] bool isNumeric(int variable) const;
    [[nodiscard]] std::vector<int> dimensions(int variable) const;
    [[nodiscard]] std::string dimensionName(int dimension) const;
    [[nodiscard]] std::size_t length(int dimension) const;

    /// Empty if there is no such attribute of text.
    [[nodiscard]] std::string text(int variable, const char* attribute) const;
    [[nodiscard]] std::vector<double> numbers(int variable, const char* attribute) const;
    [[nodiscard]] double number(int variable, const char* attribute, double fallback) const;
    /// All of a small variable, such as an axis, with its scale and offset applied.
    [[nodiscard]] std::vector<double> values(int variable) const;

    static void check(int status);
    /// For a file being written, whose last bytes can fail to fit.
    void close();

private:
    void requireWhole() const;

    Path m_path;
    int m_id = -1;
};

} // namespace firnlight
