package rules

import (
	"fmt"

	"github.com/apctune/apctune/directives"
)

func init() {
	const image = `
-- Dockerfile --
FROM php:8.4-fpm
RUN echo opcache.memory_consumption=512 > /usr/local/etc/php/conf.d/cache.ini
-- compose.yaml --
services:
  php:
    build: .
    mem_limit: `
	register(Rule{
		Name:     "container-memory",
		Title:    "The caches can outgrow the container's memory limit",
		Severity: Warning,
		Explanation: "Shared memory counts against the limit only as far as it is used, so PHP starts with caches of any size. " +
			"But the kernel kills a process if the caches fill up and leave nothing for the workers. It is a note if the " +
			"caches can take more than half of the limit. apctune check measures a running server's workers.",
		Bad:   Example{Text: image + "256m"},
		Good:  Example{Text: image + "2g"},
		check: checkContainerMemory,
	})
}

func checkContainerMemory(p *pass) {
	layout, known := p.soundLayout()
	if p.MemoryLimit == nil || !known {
		return
	}
	caches := layout.memory
	if p.jitRequest() != nil && p.jitMayRun() {
		caches += p.Values().Int(jitBuffer)
	}
	if p.mention(directives.APCu) != nil && settled(p.Global, apcSize) {
		caches += p.Values().Int(apcSize)
	}
	if limit := p.MemoryLimit.Bytes; limit > 0 && caches > limit/2 {
		p.report(p.MemoryLimit.Place, opcacheMemory, fmt.Sprintf("the caches can grow to %s, and the container's limit, which the workers share, is %s", size(caches), size(limit)),
			"raise the limit, or find the sizes that the caches need with apctune tune").noteIf(caches < limit)
	}
}
