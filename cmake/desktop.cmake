# The desktop program: widgets/ and ui/ as libraries, and the small entry point in app/desktop.
find_package(Qt6 6.4 REQUIRED COMPONENTS Widgets Svg OpenGLWidgets)

set(FIRNLIGHT_QT_HEADERS <QAction> <QApplication> <QBoxLayout> <QCheckBox> <QComboBox> <QDialog> <QDialogButtonBox>
    <QDockWidget> <QFileDialog> <QFormLayout> <QHeaderView> <QImage> <QLabel> <QLineEdit> <QMainWindow> <QMenu>
    <QMouseEvent> <QPainter> <QPainterPath> <QPointer> <QPushButton> <QSettings> <QSlider> <QSpinBox> <QTabWidget>
    <QTableWidget> <QTimer> <QToolButton> <QUndoStack>)

# Shared, so that each panel's file registers itself without being named anywhere else.
function(add_desktop_library name folder optimisation)
    file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${folder}/*.cpp ${folder}/*.h)
    add_library(${name} SHARED ${sources})
    set_target_properties(${name} PROPERTIES AUTOMOC ON AUTOMOC_PATH_PREFIX ON)
    target_compile_options(${name} PRIVATE ${optimisation})
    if(NOT FIRNLIGHT_SANITIZE)
        target_link_options(${name} PRIVATE -Wl,-z,defs)
    endif()
    target_precompile_headers(${name} PRIVATE ${FIRNLIGHT_STANDARD_HEADERS} ${FIRNLIGHT_QT_HEADERS})
endfunction()

add_desktop_library(firnlight_widgets widgets -O2)
target_link_libraries(firnlight_widgets PUBLIC firnlight_engine Qt6::Widgets Qt6::Svg Qt6::OpenGLWidgets)
find_package(GIF REQUIRED)
target_link_libraries(firnlight_widgets PRIVATE GIF::GIF)
include(cmake/terrain_view.cmake)

add_desktop_library(firnlight_ui ui -O1)
target_link_libraries(firnlight_ui PUBLIC firnlight_widgets)
file(GLOB icons CONFIGURE_DEPENDS resources/icons/*.svg)
qt_add_resources(firnlight_ui icons PREFIX /icons BASE resources/icons FILES ${icons})

add_executable(firnlight app/desktop/main.cpp)
target_link_libraries(firnlight PRIVATE firnlight_ui)
target_compile_options(firnlight PRIVATE -O1)

# The build folder has the layout of an installation, so the program finds the manual and the lessons in one way.
file(MAKE_DIRECTORY ${CMAKE_BINARY_DIR}/share/firnlight)
file(CREATE_LINK ${PROJECT_SOURCE_DIR}/docs ${CMAKE_BINARY_DIR}/share/firnlight/docs SYMBOLIC)
file(CREATE_LINK ${PROJECT_SOURCE_DIR}/resources/lessons ${CMAKE_BINARY_DIR}/share/firnlight/lessons SYMBOLIC)
