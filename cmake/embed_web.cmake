# Writes OUTPUT, which defines the functions of server/api/web_files.hpp from the files under FOLDER
# and the files OPENAPI and ADD_ON.
#
# A file named *.part.html is not served. It stands in for the comment <!-- include NAME --> in a
# page, where NAME is its path under FOLDER.

# Gives the bytes of a page, with its parts put in, as hexadecimal digits.
function(read_page file result)
  file(READ "${file}" text)
  string(REGEX MATCHALL "<!-- include [^ ]+ -->" markers "${text}")
  foreach(marker ${markers})
    string(REGEX REPLACE "<!-- include ([^ ]+) -->" "\\1" name "${marker}")
    file(READ "${FOLDER}/${name}" part)
    string(REPLACE "${marker}" "${part}" text "${text}")
  endforeach()
  string(HEX "${text}" hex)
  set(${result} "${hex}" PARENT_SCOPE)
endfunction()

# Adds a file to `lookups`.
function(embed name file)
  if(name MATCHES "\\.html$")
    read_page("${file}" hex)
  else()
    file(READ "${file}" hex HEX)
  endif()
  string(LENGTH "${hex}" digits)
  math(EXPR bytes "${digits} / 2")
  string(REGEX REPLACE "(..)" "\\\\x\\1" escaped "${hex}")
  set(lookups "${lookups}  if (name == \"${name}\") return std::string_view(\"${escaped}\", ${bytes});\n"
      PARENT_SCOPE)
endfunction()

file(GLOB_RECURSE names RELATIVE "${FOLDER}" "${FOLDER}/*")
list(FILTER names EXCLUDE REGEX "\\.(d\\.ts|part\\.html)$")
foreach(name ${names})
  embed("${name}" "${FOLDER}/${name}")
endforeach()
embed(pages/openapi.json "${OPENAPI}")

string(SHA1 digest "${lookups}")
string(SUBSTRING ${digest} 0 8 digest)
# The ZIP holds its files' times, which would make each build's page seem another.
embed(pages/burin-blender.zip "${ADD_ON}")
file(WRITE "${OUTPUT}" "#include \"server/api/web_files.hpp\"
namespace burin::api {
// NOLINTNEXTLINE(readability-function-size)
std::optional<std::string_view> web_file(std::string_view name) {
${lookups}  return std::nullopt;
}
std::string_view page_digest() { return \"${digest}\"; }
}
")
