# The QGIS helper. Without the QGIS libraries everything else is built, and `export` says what to install.
option(FIRNLIGHT_QGIS "Build firnlight-qgis if the QGIS libraries are found" ON)
find_path(QGIS_INCLUDE_DIR qgsproject.h PATH_SUFFIXES qgis)
find_library(QGIS_CORE_LIBRARY qgis_core)
if(FIRNLIGHT_QGIS AND QGIS_INCLUDE_DIR AND QGIS_CORE_LIBRARY)
    add_subdirectory(app/qgis)
else()
    message(STATUS "firnlight-qgis is left out; it needs libqgis-dev and qgis-providers")
endif()
