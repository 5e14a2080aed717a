// Maps a clear day on a DEM, and prints the mean of the map.
#include <firnlight/firnlight.h>

#include <cmath>
#include <iostream>

int main(int argc, char** argv)
{
    namespace fl = firnlight::v1;
    if (argc != 4) {
        std::cerr << "Usage: daily_mean DEM YYYY-MM-DD FOLDER\n";
        return 2;
    }
    try {
        const std::string folder = argv[3];
        fl::run("clearsky", {{"dem", {argv[1]}}, {"date", {argv[2]}}, {"out", {folder}}});
        const fl::Map map = fl::readMap(folder + "/dssr.tif");
        double sum = 0.0, cells = 0.0;
        for (const float value : map.values)
            if (!std::isnan(value)) {
                sum += value;
                cells += 1.0;
            }
        std::cout << sum / cells << ' ' << map.unit << '\n';
    } catch (const fl::InputError& error) {
        std::cerr << error.what() << '\n';
        return 2;
    }
}
