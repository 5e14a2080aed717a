#include "engine/io/system/netcdf_handle.h"

#include "engine/core/error.h"
#include "engine/core/text.h"
#include "engine/io/system/files.h"

#include <fmt/format.h>
#include <netcdf.h>

#include <array>
#include <mutex>
#include <utility>

namespace firnlight {

NetcdfHandle::NetcdfHandle(const Path& path, Mode mode) : m_path(std::filesystem::absolute(path))
{
    const NetcdfLock lock;
    if (mode == Mode::Create) {
        if (const int status = nc_create(m_path.c_str(), NC_NETCDF4 | NC_CLOBBER, &m_id); status != NC_NOERR)
            throwCannotWrite(m_path, nc_strerror(status));
        return;
    }
    check(nc_open(m_path.c_str(), mode == Mode::Update ? NC_WRITE : NC_NOWRITE, &m_id));
    try {
        requireWhole();
    } catch (...) {
        nc_close(m_id);
        throw;
    }
}

NetcdfHandle::~NetcdfHandle()
{
    const NetcdfLock lock;
    if (m_id >= 0)
        nc_close(m_id);
}

void NetcdfHandle::close()
{
    const NetcdfLock lock;
    if (const int status = nc_close(std::exchange(m_id, -1)); status != NC_NOERR)
        throwCannotWrite(m_path, nc_strerror(status));
}

void NetcdfHandle::check(int status)
{
    if (status == NC_ENOMEM)
        throw std::bad_alloc();
    if (status != NC_NOERR)
        throw BadInput("damaged-file", fmt::format("it is damaged or cut short ({})", nc_strerror(status)));
}

// libnetcdf reads the missing end of a classic file as zeros, without a word.
void NetcdfHandle::requireWhole() const
{
    int format = 0, recordDimension = -1;
    check(nc_inq_format(m_id, &format));
    if (format == NC_FORMAT_NETCDF4 || format == NC_FORMAT_NETCDF4_CLASSIC)
        return;
    check(nc_inq_unlimdim(m_id, &recordDimension));
    const double word = format == NC_FORMAT_CDF5 ? 8.0 : 4.0;
    const auto padded = [](double bytes) { return 4.0 * std::ceil(bytes / 4.0); };
    const auto sizeOf = [&](nc_type stored) {
        std::size_t bytes = 0;
        check(nc_inq_type(m_id, stored, nullptr, &bytes));
        return double(bytes);
    };
    const auto attributeBytes = [&](int variable) {
        int count = 0;
        check(nc_inq_varnatts(m_id, variable, &count));
        double bytes = 4.0 + word;
        for (int i = 0; i < count; ++i) {
            std::array<char, NC_MAX_NAME + 1> label{};
            nc_type stored = NC_NAT;
            std::size_t size = 0;
            check(nc_inq_attname(m_id, variable, i, label.data()));
            check(nc_inq_att(m_id, variable, label.data(), &stored, &size));
            bytes += 2.0 * word + 4.0 + padded(double(std::string_view(label.data()).size())) +
                     padded(double(size) * sizeOf(stored));
        }
        return bytes;
    };
    double leastBytes = attributeBytes(NC_GLOBAL);
    for (int variable = 0; variable < variableCount(); ++variable) {
        double bytes = sizeOf(type(variable));
        for (const int dimension : dimensions(variable))
            bytes *= double(length(dimension));
        leastBytes += bytes + attributeBytes(variable) + padded(double(name(variable).size())) + 4.0 * word;
    }
    std::error_code error;
    if (double(std::filesystem::file_size(m_path, error)) < leastBytes)
        throw BadInput("damaged-file", "it is cut short, as by a download that broke off");
}

int NetcdfHandle::variableCount() const
{
    int count = 0;
    check(nc_inq_nvars(m_id, &count));
    return count;
}

std::optional<int> NetcdfHandle::find(const std::string& variable) const
{
    int found = 0;
    return nc_inq_varid(m_id, variable.c_str(), &found) == NC_NOERR ? std::optional(found) : std::nullopt;
}

std::string NetcdfHandle::name(int variable) const
{
    std::array<char, NC_MAX_NAME + 1> buffer{};
    check(nc_inq_varname(m_id, variable, buffer.data()));
    return buffer.data();
}

int NetcdfHandle::type(int variable) const
{
    nc_type stored = NC_NAT;
    check(nc_inq_vartype(m_id, variable, &stored));
    return stored;
}

bool NetcdfHandle::isNumeric(int variable) const
{
    return type(variable) != NC_CHAR && type(variable) < NC_STRING;
}

std::vector<int> NetcdfHandle::dimensions(int variable) const
{
    int count = 0;
    check(nc_inq_varndims(m_id, variable, &count));
    std::vector<int> ids(count);
    check(nc_inq_vardimid(m_id, variable, ids.data()));
    return ids;
}

std::string NetcdfHandle::dimensionName(int dimension) const
{
    std::array<char, NC_MAX_NAME + 1> buffer{};
    check(nc_inq_dimname(m_id, dimension, buffer.data()));
    return buffer.data();
}

std::size_t NetcdfHandle::length(int dimension) const
{
    std::size_t count = 0;
    check(nc_inq_dimlen(m_id, dimension, &count));
    return count;
}

std::string NetcdfHandle::text(int variable, const char* attribute) const
{
    nc_type stored = NC_NAT;
    std::size_t size = 0;
    if (nc_inq_att(m_id, variable, attribute, &stored, &size) != NC_NOERR || size == 0)
        return {};
    std::string value;
    if (stored == NC_CHAR) {
        value.resize(size);
        check(nc_get_att_text(m_id, variable, attribute, value.data()));
    } else if (stored == NC_STRING) {
        std::vector<char*> strings(size);
        check(nc_get_att_string(m_id, variable, attribute, strings.data()));
        value = strings.front() != nullptr ? strings.front() : "";
        nc_free_string(size, strings.data());
    }
    return std::string(trimmed(std::string_view(value).substr(0, value.find('\0'))));
}

std::vector<double> NetcdfHandle::numbers(int variable, const char* attribute) const
{
    nc_type stored = NC_NAT;
    std::size_t size = 0;
    if (nc_inq_att(m_id, variable, attribute, &stored, &size) != NC_NOERR)
        return {};
    if (stored == NC_CHAR || stored >= NC_STRING) { // CERES writes its numbers as text
        const std::optional<double> parsed = parseNumber(text(variable, attribute));
        return parsed ? std::vector{*parsed} : std::vector<double>{};
    }
    std::vector<double> found(size);
    check(nc_get_att_double(m_id, variable, attribute, found.data()));
    return found;
}

double NetcdfHandle::number(int variable, const char* attribute, double fallback) const
{
    const std::vector<double> found = numbers(variable, attribute);
    return found.empty() ? fallback : found.front();
}

std::vector<double> NetcdfHandle::values(int variable) const
{
    constexpr double mostValues = 5e7;
    double count = 1.0;
    for (const int dimension : dimensions(variable))
        count *= double(length(dimension));
    if (count > mostValues)
        throw BadInput("over-limit", fmt::format("its axis {} has over {:.0f} values", name(variable), mostValues));
    std::vector<double> found(static_cast<std::size_t>(count));
    if (!found.empty())
        check(nc_get_var_double(m_id, variable, found.data()));
    const double scale = number(variable, "scale_factor", 1.0), offset = number(variable, "add_offset", 0.0);
    for (double& value : found)
        value = value * scale + offset;
    return found;
}

} // namespace firnlight
