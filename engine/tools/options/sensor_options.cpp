#include "engine/tools/options/sensor_options.h"

namespace firnlight {

void SensorOptions::declareHeight(Declaration& declare)
{
    declare(heightM, {.name = "sensor-height",
                      .help = "Height of the sensor above the ground, which lowers a near horizon",
                      .unit = "m",
                      .range = Range{0.0, 500.0},
                      .advanced = true});
}

void SensorOptions::declare(Declaration& declare)
{
    declare(sensor, Choices<Surface>{{"level", Surface::Level}, {"slope", Surface::Slope}},
            {.name = "sensor",
             .help = "Level, or parallel to the slope as the maps are; level unless a station's file gives its tilt"});
    declareHeight(declare);
}

} // namespace firnlight
