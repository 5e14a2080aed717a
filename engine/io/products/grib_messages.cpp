#include "engine/io/products/grib_messages.h"

#include "engine/core/error.h"
#include "engine/core/time.h"

#include <cmath>
#include <fstream>

namespace firnlight {
namespace {

class Bytes {
public:
    explicit Bytes(const Path& path) : m_file(path, std::ios::binary) {}

    /// Padded with zeros beyond the end.
    std::string at(std::uintmax_t offset, std::size_t count)
    {
        std::string bytes(count, '\0');
        m_file.clear();
        m_file.seekg(std::streamoff(offset)).read(bytes.data(), std::streamsize(count));
        return bytes;
    }

private:
    std::ifstream m_file;
};

/// @param octet  counts from 1, as the WMO's manual does
std::uintmax_t numberIn(const std::string& section, std::size_t octet, std::size_t octets = 1)
{
    std::uintmax_t number = 0;
    for (const char byte : section.substr(octet - 1, octets))
        number = number << 8U | static_cast<unsigned char>(byte);
    return number;
}

GribHeader headerAt(Bytes& file, std::uintmax_t offset)
{
    constexpr unsigned hasGrid = 128, hasBitmap = 64, ecmwf = 98, negative = 0x8000;
    const std::string product = file.at(offset, 28);
    const auto field = [&](std::size_t octet) { return int(numberIn(product, octet)); };
    GribHeader header{field(4), field(9), field(21) == 3, field(21) == 4};
    if (header.isMean || header.isSum)
        header.windowSeconds = (field(20) - field(19)) * gribUnitSeconds(field(18));
    const std::uintmax_t scale = numberIn(product, 27, 2);
    if (scale == 0 || field(5) != ecmwf)
        return header;
    offset += numberIn(product, 1, 3);
    for (const unsigned section : {hasGrid, hasBitmap})
        offset += (numberIn(product, 8) & section) != 0 ? numberIn(file.at(offset, 3), 1, 3) : 0;
    if (numberIn(file.at(offset, 11), 11) == 0)
        header.factor = std::pow(10.0, double(scale % negative) * (scale >= negative ? -1.0 : 1.0));
    return header;
}

} // namespace

double gribUnitSeconds(int unit) noexcept
{
    switch (unit) {
    case 0:
        return 60.0;
    case 1:
        return secondsPerHour;
    case 2:
        return secondsPerDay;
    case 10:
        return 3.0 * secondsPerHour;
    case 11:
        return 6.0 * secondsPerHour;
    case 12:
        return 12.0 * secondsPerHour;
    default:
        return 0.0;
    }
}

GribMessages scanGrib(const Path& path)
{
    constexpr std::size_t mostPadding = 256;
    constexpr std::uintmax_t codedLengths = 0x800000; // from which ECMWF counts in units of 120 bytes
    std::error_code error;
    const std::uintmax_t size = std::filesystem::file_size(path, error);
    Bytes file(path);
    GribMessages found;
    bool isAllOld = true;
    while (found.bytes < size) {
        const std::string ahead = file.at(found.bytes, mostPadding + 16);
        const std::size_t start = ahead.find("GRIB");
        if (start > mostPadding && size - found.bytes <= mostPadding)
            break;
        if (start > mostPadding)
            return {};
        const bool isOld = ahead[start + 7] == 1;
        const std::uintmax_t length = isOld ? numberIn(ahead, start + 5, 3) : numberIn(ahead, start + 9, 8);
        if (length < 16 || (isOld && length >= codedLengths))
            return {};
        if (length > size - found.bytes - start)
            throw BadInput("damaged-file", "it is cut short");
        if ((isAllOld = isAllOld && isOld))
            found.headers.push_back(headerAt(file, found.bytes + start + 8));
        found.bytes += start + length;
    }
    found.headers.resize(isAllOld ? found.headers.size() : 0);
    return found;
}

} // namespace firnlight
