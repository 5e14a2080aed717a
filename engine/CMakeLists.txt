find_package(GDAL CONFIG REQUIRED)
find_package(Boost REQUIRED)
find_package(date REQUIRED)
find_package(Eigen3 REQUIRED NO_MODULE)
find_package(TBB REQUIRED)
find_package(hwy REQUIRED)
find_package(fmt REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(embree 3 REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(ENGINE_C_LIBRARIES REQUIRED IMPORTED_TARGET erfa netcdf hdf5-serial libdeflate libxxhash uchardet udunits)

# Shared, so that each tool's file registers itself without being named anywhere else.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
add_library(firnlight_engine SHARED ${sources})
set_target_properties(firnlight_engine PROPERTIES OUTPUT_NAME firnlight VERSION ${PROJECT_VERSION} SOVERSION 0)
target_include_directories(firnlight_engine PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}>)
target_link_libraries(firnlight_engine
    PUBLIC $<BUILD_INTERFACE:fmt::fmt> $<BUILD_INTERFACE:nlohmann_json::nlohmann_json>
    PRIVATE Boost::headers date::date-tz GDAL::GDAL Eigen3::Eigen TBB::tbb hwy::hwy embree PkgConfig::ENGINE_C_LIBRARIES)
target_link_options(firnlight_engine PRIVATE -Wl,-Bsymbolic-functions)
if(NOT FIRNLIGHT_SANITIZE)
    target_link_options(firnlight_engine PRIVATE -Wl,-z,defs)
endif()
target_compile_options(firnlight_engine PRIVATE $<$<CXX_COMPILER_ID:GNU>:-fvect-cost-model=dynamic>)
target_precompile_headers(firnlight_engine PRIVATE ${FIRNLIGHT_STANDARD_HEADERS})
set_source_files_properties(core/version.cpp PROPERTIES
    COMPILE_DEFINITIONS FIRNLIGHT_VERSION="${PROJECT_VERSION}" SKIP_PRECOMPILE_HEADERS ON)

# Highway compiles these once for each instruction set.
file(GLOB_RECURSE kernels CONFIGURE_DEPENDS *_kernel.cpp)
set_source_files_properties(${kernels} PROPERTIES SKIP_PRECOMPILE_HEADERS ON COMPILE_OPTIONS -ffp-contract=off
    COMPILE_DEFINITIONS "HWY_DISABLED_TARGETS=(HWY_SSSE3|HWY_AVX3_DL)")
