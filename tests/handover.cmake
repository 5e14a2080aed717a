# The export tests start the programs of this build.
if(TARGET test_export)
    add_dependencies(test_export firnlight)
    if(TARGET firnlight-qgis)
        add_dependencies(test_export firnlight-qgis)
    endif()
endif()
