//go:build !unix

package cli

import "os"

// hasNoReader is false, since only a write can tell.
func hasNoReader(*os.File) bool { return false }
