# Tests of what is installed.
set(here ${CMAKE_CURRENT_LIST_DIR})

add_test(NAME tool_reference_is_current COMMAND sh -c
    "diff docs/tools.md \"$0\" || { echo 'Run installer/build.sh update-tool-reference'; exit 1; }" ${reference}/tools.md
    WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
add_test(NAME shell_completion COMMAND ${here}/completion.sh ${reference}/firnlight-cli)

# A sanitised library cannot be loaded by a plain program.
if(NOT FIRNLIGHT_SANITIZE)
    add_test(NAME installed_engine
        COMMAND ${here}/installed_engine.sh ${CMAKE_BINARY_DIR} ${PROJECT_SOURCE_DIR}/examples/daily_mean)
endif()
