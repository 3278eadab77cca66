if(CONFIG_PERMEVO)
    include("${CMAKE_CURRENT_LIST_DIR}/../cmake/permevoConfig.cmake")
    zephyr_link_libraries(permevo::permevo)
endif()
