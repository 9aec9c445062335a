package cli

import (
	"cmp"
	"fmt"
	"runtime"
	"runtime/debug"
)

// packaged is the version of a Python wheel, whose builder sets it with the linker.
var packaged string

// Version describes this build: the module's version, which the Go tool takes
// from the tag or the commit, the compiler and the platform.
func Version() string {
	version := packaged
	if info, ok := debug.ReadBuildInfo(); ok && version == "" {
		version = info.Main.Version
	}
	return fmt.Sprintf("%s %s %s/%s", cmp.Or(version, "(devel)"), runtime.Version(), runtime.GOOS, runtime.GOARCH)
}
