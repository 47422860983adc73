# Lets a plain `colcon build` build Cordon: cargo does the work, and this lays the result out as an ament package.
# It needs no ament_cmake macro, so it also works with the private ROS 2 of scripts/ros-env.
cmake_minimum_required(VERSION 3.20)
project(cordon LANGUAGES NONE)

find_program(CARGO cargo HINTS "$ENV{CARGO_HOME}/bin" "$ENV{HOME}/.cargo/bin" NO_CACHE)
if(CARGO)
  execute_process(COMMAND "${CARGO}" --version OUTPUT_VARIABLE found)
  string(REGEX MATCH "[0-9]+\\.[0-9]+" found "${found}")
endif()
file(STRINGS Cargo.toml needed REGEX "^rust-version")
string(REGEX MATCH "[0-9.]+" needed "${needed}")
if(NOT found OR found VERSION_LESS needed)
  message(FATAL_ERROR "Cordon needs cargo ${needed} or later on the PATH. Install it with rustup.")
endif()

if(CMAKE_BUILD_TYPE STREQUAL Debug)
  set(profile dev)
  set(profile_folder debug)
else()
  set(profile release)
  set(profile_folder release)
endif()

set(target_folder "${PROJECT_BINARY_DIR}/target")
if(DEFINED ENV{CARGO_TARGET_DIR})
  get_filename_component(target_folder "$ENV{CARGO_TARGET_DIR}" ABSOLUTE)
endif()

# r2r generates bindings for every message package that it finds, unless it is given a list.
set(messages "$ENV{IDL_PACKAGE_FILTER}")
file(STRINGS package.xml dependencies REGEX "<depend>.*_msgs</depend>")
string(REGEX MATCHALL "[a-z_]+_msgs" dependencies "${dependencies}")
list(REMOVE_ITEM dependencies action_msgs unique_identifier_msgs) # It always adds these.
list(APPEND messages ${dependencies})
list(REMOVE_DUPLICATES messages)
list(JOIN messages "$<SEMICOLON>" messages)

# colcon copies the ament prefixes to CMAKE_PREFIX_PATH, which would only make r2r build all over again.
add_custom_target(cordon ALL
  COMMAND "${CMAKE_COMMAND}" -E env --unset=CMAKE_PREFIX_PATH --unset=MAKEFLAGS "IDL_PACKAGE_FILTER=${messages}"
    "${CARGO}" build --quiet --locked --features ros --profile ${profile} --target-dir "${target_folder}"
  WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}"
  VERBATIM)

install(PROGRAMS "${target_folder}/${profile_folder}/cordon" DESTINATION lib/cordon)
install(DIRECTORY launch config DESTINATION share/cordon PATTERN __pycache__ EXCLUDE)
install(FILES package.xml DESTINATION share/cordon)

# ROS finds a package by its marker file in the index of a prefix, which the hooks put on AMENT_PREFIX_PATH.
set(share "${PROJECT_BINARY_DIR}/share")
file(WRITE "${share}/ament_index/resource_index/packages/cordon" "")
file(WRITE "${share}/cordon/local_setup.dsv" "prepend-non-duplicate;AMENT_PREFIX_PATH;\n")
foreach(shell sh bash zsh)
  file(WRITE "${share}/cordon/local_setup.${shell}"
    "_colcon_prepend_unique_value AMENT_PREFIX_PATH \"$COLCON_CURRENT_PREFIX\"\n")
endforeach()
install(DIRECTORY "${share}" DESTINATION .)
