find_package(Qt6 REQUIRED COMPONENTS Core Test)
find_package(rapidcheck REQUIRED)
find_package(benchmark REQUIRED)
find_package(GDAL CONFIG REQUIRED)
find_package(hwy REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(NETCDF REQUIRED IMPORTED_TARGET netcdf)

# Oracles and synthetic inputs; optimised, because the oracles are slow by design.
file(GLOB support CONFIGURE_DEPENDS support/*.cpp)
add_library(test_support STATIC ${support})
target_link_libraries(test_support PUBLIC firnlight_engine GDAL::GDAL PkgConfig::NETCDF PRIVATE hwy::hwy)

# The tests themselves compile unoptimised, and share one precompiled header.
add_library(test_headers OBJECT support/precompiled/empty.cpp)
target_link_libraries(test_headers PUBLIC test_support Qt6::Test rapidcheck)
target_compile_options(test_headers PUBLIC -O0 -fPIC)
target_precompile_headers(test_headers PRIVATE ${FIRNLIGHT_STANDARD_HEADERS} <QTest> <QTemporaryDir>)
set(CMAKE_POSITION_INDEPENDENT_CODE OFF) # -fPIE would clash with the -fPIC of that header

# A program that passed, but without some real data, shows as skipped. One that also failed must show as failed.
set(skipped_for_data "The real data file .* is absent.*Totals: [0-9]+ passed, 0 failed")

# Freed memory is overwritten and not cached, so that a stale pointer or a second free fails at once.
set(strict_heap GLIBC_TUNABLES=glibc.malloc.tcache_count=0:glibc.malloc.mxfast=0:glibc.malloc.perturb=165)

# Each test_*.cpp is one Qt Test program.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS engine/test_*.cpp app/cli/test_*.cpp)
foreach(source ${sources})
    get_filename_component(name ${source} NAME_WE)
    add_executable(${name} ${source})
    set_target_properties(${name} PROPERTIES AUTOMOC ON RUNTIME_OUTPUT_DIRECTORY ${CMAKE_BINARY_DIR}/tests/bin)
    target_link_libraries(${name} PRIVATE test_headers)
    target_precompile_headers(${name} REUSE_FROM test_headers)
    add_test(NAME ${name} COMMAND ${name} WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
    set_tests_properties(${name} PROPERTIES LABELS engine SKIP_REGULAR_EXPRESSION ${skipped_for_data}
                                            ENVIRONMENT ${strict_heap})
endforeach()

add_dependencies(test_command_line firnlight-cli)

if(FIRNLIGHT_DESKTOP)
    include(desktop.cmake)
endif()
include(handover.cmake)

# Each bench_*.cpp is one Google Benchmark program; `benchmarks` builds them all.
add_custom_target(benchmarks)
file(GLOB sources CONFIGURE_DEPENDS bench/bench_*.cpp)
foreach(source ${sources})
    get_filename_component(name ${source} NAME_WE)
    add_executable(${name} EXCLUDE_FROM_ALL ${source})
    set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_BINARY_DIR}/tests/bin)
    target_link_libraries(${name} PRIVATE test_support benchmark::benchmark)
    add_dependencies(benchmarks ${name})
endforeach()
