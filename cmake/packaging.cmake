# What is installed, and the Debian packages. The components are `engine`, `programs` and `qgis`.
include(CMakePackageConfigHelpers)

# The reference, the manual pages and the completion come from the tools' declarations.
add_executable(firnlight-reference app/reference/main.cpp app/reference/reference.cpp)
target_link_libraries(firnlight-reference PRIVATE firnlight_engine)
target_compile_options(firnlight-reference PRIVATE -O0)
set(reference ${CMAKE_BINARY_DIR}/reference)
set(window_page ${PROJECT_SOURCE_DIR}/resources/desktop/firnlight.1)
add_custom_command(OUTPUT ${reference}/tools.md
    COMMAND ${CMAKE_COMMAND} -E rm -rf ${reference}
    COMMAND firnlight-reference ${reference}
    COMMAND ${CMAKE_COMMAND} -E copy ${window_page} ${reference}/man1
    COMMAND gzip --best --no-name --recursive ${reference}/man1
    DEPENDS firnlight-reference firnlight_engine ${window_page} VERBATIM)
add_custom_target(reference ALL DEPENDS ${reference}/tools.md)
add_custom_target(update-tool-reference
    COMMAND ${CMAKE_COMMAND} -E copy ${reference}/tools.md ${PROJECT_SOURCE_DIR}/docs/tools.md VERBATIM)
add_dependencies(update-tool-reference reference)

# Paths relative to each file, so that an installation works under any prefix.
set(private_libraries ${CMAKE_INSTALL_LIBDIR}/firnlight)
file(RELATIVE_PATH to_libraries ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
set(program_rpath $ORIGIN/${to_libraries} $ORIGIN/${to_libraries}/firnlight)

# The engine as a CMake package: find_package(Firnlight) gives Firnlight::engine and one header.
set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/Firnlight)
set_target_properties(firnlight_engine PROPERTIES EXPORT_NAME engine)
target_compile_features(firnlight_engine INTERFACE cxx_std_17)
install(TARGETS firnlight_engine EXPORT Firnlight LIBRARY COMPONENT engine
    INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(FILES engine/api/firnlight.h DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/firnlight COMPONENT engine)
install(EXPORT Firnlight NAMESPACE Firnlight:: FILE FirnlightConfig.cmake DESTINATION ${package_folder} COMPONENT engine)
write_basic_package_version_file(FirnlightConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${CMAKE_BINARY_DIR}/FirnlightConfigVersion.cmake DESTINATION ${package_folder} COMPONENT engine)

set(data ${CMAKE_INSTALL_DATADIR})
set(CMAKE_INSTALL_DEFAULT_COMPONENT_NAME programs)
set_target_properties(firnlight-cli PROPERTIES INSTALL_RPATH "${program_rpath}")
install(TARGETS firnlight-cli)
install(DIRECTORY ${reference}/man1 DESTINATION ${CMAKE_INSTALL_MANDIR})
install(FILES ${reference}/firnlight-cli DESTINATION ${data}/bash-completion/completions)
install(DIRECTORY docs examples DESTINATION ${data}/firnlight)
install(FILES README.md CITATION.cff DESTINATION ${data}/firnlight OPTIONAL)
install(FILES resources/colour_maps/LICENSES.md resources/colour_maps/MATPLOTLIB.txt
    DESTINATION ${data}/firnlight/colour_maps)
install(FILES resources/desktop/copyright DESTINATION ${data}/doc/firnlight)

if(TARGET firnlight)
    set_target_properties(firnlight PROPERTIES INSTALL_RPATH "${program_rpath}")
    set_target_properties(firnlight_ui firnlight_widgets PROPERTIES INSTALL_RPATH "$ORIGIN;$ORIGIN/..")
    install(TARGETS firnlight firnlight_ui firnlight_widgets LIBRARY DESTINATION ${private_libraries})
    install(DIRECTORY resources/lessons DESTINATION ${data}/firnlight OPTIONAL)
    install(FILES resources/desktop/firnlight.desktop DESTINATION ${data}/applications)
    install(FILES resources/desktop/firnlight.xml DESTINATION ${data}/mime/packages)
    install(FILES resources/icons/firnlight.svg DESTINATION ${data}/icons/hicolor/scalable/apps)
endif()
if(TARGET firnlight-qgis)
    install(TARGETS firnlight-qgis RUNTIME COMPONENT qgis)
    install(FILES resources/desktop/copyright DESTINATION ${data}/doc/firnlight-qgis COMPONENT qgis)
endif()

# The QGIS helper is a package of its own, as it alone needs QGIS and Qt 5.
set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_NAME firnlight)
set(CPACK_PACKAGE_CONTACT "The Firnlight developers" CACHE STRING "The packages' maintainer, as NAME <ADDRESS>")
set(CPACK_PACKAGE_DIRECTORY ${CMAKE_BINARY_DIR}/packages)
set(CPACK_STRIP_FILES ON)
set(CPACK_INSTALL_DEFAULT_DIRECTORY_PERMISSIONS
    OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)
set(CPACK_DEB_COMPONENT_INSTALL ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_COMPRESSION_TYPE xz)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)

set(CPACK_DEBIAN_MAIN_PACKAGE_NAME firnlight)
set(CPACK_DEBIAN_MAIN_DESCRIPTION "Firnlight maps downward shortwave radiation from an elevation model, coarse
satellite products and weather stations. This package has the desktop
program, the command line, the manual, and the engine as a CMake package.")
# What is loaded at run time, and so is hidden from dpkg-shlibdeps.
set(CPACK_DEBIAN_MAIN_PACKAGE_DEPENDS "qt6-qpa-plugins, libgl1-mesa-dri, fonts-dejavu-core, hicolor-icon-theme, shared-mime-info")
set(CPACK_DEBIAN_MAIN_PACKAGE_SUGGESTS "firnlight-qgis, bash-completion")

set(CPACK_DEBIAN_QGIS_PACKAGE_NAME firnlight-qgis)
set(CPACK_DEBIAN_QGIS_DESCRIPTION "This helper lets Firnlight write QGIS projects and PDF print layouts.")
set(CPACK_DEBIAN_QGIS_PACKAGE_DEPENDS "firnlight (= ${PROJECT_VERSION}), qgis-providers")
include(CPack)
cpack_add_component(engine GROUP main)
cpack_add_component(programs GROUP main)

if(FIRNLIGHT_TESTS)
    enable_testing()
    include(tests/installer/tests.cmake)
endif()
