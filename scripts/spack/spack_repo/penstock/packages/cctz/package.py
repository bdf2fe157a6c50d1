from spack.package import depends_on, license, version
from spack_repo.builtin.build_systems.cmake import CMakePackage


class Cctz(CMakePackage):
    """Translates between absolute and civil times by the rules of a time zone."""

    homepage = "https://github.com/google/cctz"
    git = "https://github.com/google/cctz.git"

    version("2.3", tag="v2.3")
    license("Apache-2.0")

    depends_on("c", type="build")
    depends_on("cxx", type="build")

    def cmake_args(self) -> list[str]:
        left_out = ("BUILD_TESTING", "BUILD_EXAMPLES", "BUILD_TOOLS")
        return [self.define("BUILD_SHARED_LIBS", True), *(self.define(o, False) for o in left_out)]
