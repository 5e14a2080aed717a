# Tests and benchmarks that need a window. Each runs on a virtual screen of its own.
set(on_virtual_screen xvfb-run -a -s "-screen 0 1600x1000x24")

file(GLOB support CONFIGURE_DEPENDS ui/support/*.cpp)
add_library(desktop_test_support OBJECT support/precompiled/empty.cpp ${support})
target_link_libraries(desktop_test_support PUBLIC test_support firnlight_widgets Qt6::Test rapidcheck)
target_compile_options(desktop_test_support PUBLIC -O0 -fPIC)
target_precompile_headers(desktop_test_support PRIVATE ${FIRNLIGHT_STANDARD_HEADERS} ${FIRNLIGHT_QT_HEADERS}
    <QSignalSpy> <QTemporaryDir> <QTest>)

function(add_desktop_program name source)
    add_executable(${name} ${ARGN} ${source})
    set_target_properties(${name} PROPERTIES AUTOMOC ON RUNTIME_OUTPUT_DIRECTORY ${CMAKE_BINARY_DIR}/tests/bin)
    target_precompile_headers(${name} REUSE_FROM desktop_test_support)
    if(source MATCHES "/tests/widgets/[^/]+$")
        target_link_libraries(${name} PRIVATE test_support firnlight_widgets Qt6::Test rapidcheck)
        target_compile_options(${name} PRIVATE -O0 -fPIC)
    else()
        target_link_libraries(${name} PRIVATE desktop_test_support firnlight_ui)
    endif()
endfunction()

file(GLOB sources CONFIGURE_DEPENDS ui/test_*.cpp widgets/test_*.cpp)
foreach(source ${sources})
    get_filename_component(name ${source} NAME_WE)
    add_desktop_program(${name} ${source})
    add_test(NAME ${name} COMMAND ${on_virtual_screen} $<TARGET_FILE:${name}> WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
    # Two copies of xvfb-run that start together can pick the same display.
    set_tests_properties(${name} PROPERTIES RESOURCE_LOCK display SKIP_REGULAR_EXPRESSION ${skipped_for_data}
                                            ENVIRONMENT ${strict_heap})
endforeach()

file(GLOB sources CONFIGURE_DEPENDS bench/desktop/bench_*.cpp)
add_custom_target(desktop_benchmarks)
foreach(source ${sources})
    get_filename_component(name ${source} NAME_WE)
    add_desktop_program(${name} ${source} EXCLUDE_FROM_ALL)
    target_link_libraries(${name} PRIVATE benchmark::benchmark)
    add_dependencies(desktop_benchmarks ${name})
endforeach()
