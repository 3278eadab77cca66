# For add_subdirectory, and for ESP-IDF, which takes this folder as a component.
if(ESP_PLATFORM)
    idf_component_register(INCLUDE_DIRS include)
endif()
include("${CMAKE_CURRENT_LIST_DIR}/cmake/permevoConfig.cmake")
if(ESP_PLATFORM)
    target_link_libraries(${COMPONENT_LIB} INTERFACE permevo::permevo)
endif()
