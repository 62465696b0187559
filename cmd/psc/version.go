package main

import (
	"fmt"
	"runtime/debug"

	"github.com/spf13/cobra"
)

// stamp is the version of a release build, which the linker sets.
var stamp string

func versionCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "version",
		Short: "Print the version of psc",
		Long: `Print the version of psc: the tag of the commit that it was built from, or else a
version that ends with that commit's time and hash. +dirty marks a modified tree.

It is "devel" if Go recorded no commit, as in a linked git worktree, or under go run
without -buildvcs=true.`,
		Example: "  psc version",
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			_, err := fmt.Fprintln(cmd.OutOrStdout(), "psc version", version())
			return err
		},
	}
}

// version is one word: the release's stamp, or what Go recorded of the checkout.
func version() string {
	if stamp != "" {
		return stamp
	}
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" && info.Main.Version != "(devel)" {
		return info.Main.Version
	}
	return "devel"
}
