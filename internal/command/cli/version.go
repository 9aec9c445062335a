package cli

import (
	"fmt"
	"runtime"
	"runtime/debug"
)

// Version describes this build: the module's version, which the Go tool takes
// from the tag or the commit, the compiler and the platform.
func Version() string {
	version := "(devel)"
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		version = info.Main.Version
	}
	return fmt.Sprintf("%s %s %s/%s", version, runtime.Version(), runtime.GOOS, runtime.GOARCH)
}
