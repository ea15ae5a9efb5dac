//go:build !unix

package main

import (
	"io/fs"
	"os"
)

// copyOwner leaves the file with the access rights that it inherits from its folder.
func copyOwner(*os.File, fs.FileInfo) {}
