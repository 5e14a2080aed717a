# VTK, for the terrain view. Its own Qt module is built on Qt 5, so it is left out.
set(vtk_modules CommonCore CommonDataModel  FiltersSources RenderingCore RenderingOpenGL2)
find_package(VTK 9.1 REQUIRED COMPONENTS ${vtk_modules})
list(TRANSFORM vtk_modules PREPEND VTK::)
target_link_libraries(firnlight_widgets PRIVATE ${vtk_modules})
vtk_module_autoinit(TARGETS firnlight_widgets MODULES ${vtk_modules})
