#include "engine/io/products/cosipy_file.h"

#include "engine/core/error.h"
#include "engine/io/products/time_axis.h"
#include "engine/io/system/gdal_access.h"
#include "engine/io/system/netcdf_handle.h"

#include <fmt/format.h>
#include <netcdf.h>

#include <array>

namespace firnlight {

CosipyAxes readCosipyAxes(const Path& path)
{
    requireExisting(path);
    try {
        const NetcdfLock lock;
        const NetcdfHandle file(path);
        const std::optional<int> light = file.find("G"), time = file.find("time"), lat = file.find("lat"),
                                 lon = file.find("lon"), mask = file.find("MASK");
        std::vector<int> wanted;
        for (const std::optional<int>& axis : {time, lat, lon})
            std::ranges::copy(axis ? file.dimensions(*axis) : std::vector<int>(), std::back_inserter(wanted));
        if (!light || !time || !lat || !lon || wanted.size() != 3 || file.dimensions(*light) != wanted)
            throw BadInput("wrong-kind", "it has no variable G on (time, lat, lon)");
        if (file.number(*light, "scale_factor", 1.0) != 1.0 || file.number(*light, "add_offset", 0.0) != 0.0)
            throw BadInput("wrong-kind", "its G is packed");
        CosipyAxes axes{decodeTimes(file.values(*time), file.text(*time, "units"), file.text(*time, "calendar")),
                        file.values(*lat), file.values(*lon)};
        axes.isGlacier.assign(axes.latsDeg.size() * axes.lonsDeg.size(), true);
        const std::vector<double> marks = mask ? file.values(*mask) : std::vector<double>();
        for (std::size_t i = 0; i < marks.size() && marks.size() == axes.isGlacier.size(); ++i)
            axes.isGlacier[i] = marks[i] == 1.0;
        return axes;
    } catch (const BadInput& error) {
        throw BadInput("wrong-kind",
                       fmt::format("{} is no input of COSIPY: {}. Give the file that aws2cosipy wrote.", path.string(),
                                   error.what()),
                       "into")
            .in(path);
    }
}

void copyCosipyFile(const Path& from, const Path& to, const std::function<void(std::size_t, std::span<double>)>& change)
{
    std::error_code error;
    if (!copy_file(from, to, error))
        throwCannotWrite(to, error.message());
    permissions(to, std::filesystem::perms::owner_write, std::filesystem::perm_options::add, error);
    const auto check = [&](int status) {
        if (status != NC_NOERR)
            throwCannotWrite(to, nc_strerror(status));
    };
    std::optional<NetcdfLock> lock(std::in_place);
    NetcdfHandle file(to, NetcdfHandle::Mode::Update);
    const int light = file.find("G").value_or(NetcdfHandle::global);
    const std::vector<int> axes = file.dimensions(light);
    const std::array<std::size_t, 3> count{1, file.length(axes.at(1)), file.length(axes.at(2))};
    std::vector<double> wm2(count[1] * count[2]);
    for (std::array<std::size_t, 3> start{}; start[0] < file.length(axes[0]); ++start[0]) {
        check(nc_get_vara_double(file.id(), light, start.data(), count.data(), wm2.data()));
        lock.reset();
        change(start[0], wm2);
        lock.emplace();
        check(nc_put_vara_double(file.id(), light, start.data(), count.data(), wm2.data()));
    }
    file.close();
}

} // namespace firnlight
