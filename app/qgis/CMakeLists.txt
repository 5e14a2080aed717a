# Debian's QGIS is built on Qt 5, which cannot share a process with Qt 6; hence a program of its own.
set(QT_NO_CREATE_VERSIONLESS_TARGETS ON)
set(QT_NO_CREATE_VERSIONLESS_FUNCTIONS ON)
find_package(Qt5 QUIET COMPONENTS Core Gui Network PrintSupport Sql Svg WebKitWidgets Widgets Xml)
if(NOT Qt5_FOUND)
    message(STATUS "firnlight-qgis is left out; it needs qtbase5-dev, libqt5svg5-dev and libqt5webkit5-dev")
    return()
endif()

add_executable(firnlight-qgis main.cpp print_layout.cpp)
set_target_properties(firnlight-qgis PROPERTIES CXX_STANDARD 17)
target_include_directories(firnlight-qgis PRIVATE ${PROJECT_SOURCE_DIR})
target_include_directories(firnlight-qgis SYSTEM PRIVATE ${QGIS_INCLUDE_DIR})
target_link_libraries(firnlight-qgis PRIVATE ${QGIS_CORE_LIBRARY} Qt5::Core Qt5::Gui Qt5::Network Qt5::PrintSupport
    Qt5::Sql Qt5::Svg Qt5::WebKitWidgets Qt5::Widgets Qt5::Xml)
target_compile_options(firnlight-qgis PRIVATE -O0) # the libraries do the work
target_compile_definitions(firnlight-qgis PRIVATE WITH_QTWEBKIT) # as the library was built

# The scale bar's header includes others by a folder that Debian's flat copy of the headers lacks.
file(MAKE_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/include)
file(CREATE_LINK ${QGIS_INCLUDE_DIR} ${CMAKE_CURRENT_BINARY_DIR}/include/scalebar SYMBOLIC)
target_include_directories(firnlight-qgis SYSTEM PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/include)
