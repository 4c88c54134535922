//! How much memory this process can have.

use std::path::Path;

/// A budget reads better as a whole number of these.
const MEGABYTE: usize = 1_000_000;

/// Three quarters of what the machine and the process's control groups allow, if that is known.
pub(crate) fn memory_budget() -> Option<usize> {
    let least = installed().into_iter().chain(control_group_limit(&read)).min()?;
    Some(least / 4 * 3 / MEGABYTE * MEGABYTE)
}

/// Two thirds of the address space that `ulimit -v` or `ulimit -d` allows, if either is set: one
/// table that doubles can take the rest. Linux alone enforces them.
pub(crate) fn address_space_budget() -> Option<usize> {
    let limits = read(Path::new("/proc/self/limits"))?;
    let each = ["Max address space", "Max data size"].map(|key| number_after(&limits, key));
    Some(each.into_iter().flatten().min()? / 3 * 2 / MEGABYTE * MEGABYTE)
}

fn read(path: &Path) -> Option<String> {
    std::fs::read_to_string(path).ok()
}

fn number_after(text: &str, key: &str) -> Option<usize> {
    text.lines().find_map(|line| line.strip_prefix(key))?.split_whitespace().next()?.parse().ok()
}

#[cfg(target_os = "linux")]
fn installed() -> Option<usize> {
    number_after(&read(Path::new("/proc/meminfo"))?, "MemTotal:")?.checked_mul(1024)
}

#[cfg(not(target_os = "linux"))]
fn installed() -> Option<usize> {
    let mut system = sysinfo::System::new();
    system.refresh_memory();
    usize::try_from(system.total_memory()).ok().filter(|&bytes| bytes > 0)
}

/// The least limit on the process's group or on any group above it, in either version.
fn control_group_limit(read: &dyn Fn(&Path) -> Option<String>) -> Option<usize> {
    let groups = read(Path::new("/proc/self/cgroup"))?;
    let mounts = read(Path::new("/proc/self/mountinfo"))?;
    let has_memory = |list: &str| list.split(',').any(|name| name == "memory");
    let limit_under = |mount: &str| {
        // `id parent device root point options … - type source options`
        let (place, system) = mount.split_once(" - ")?;
        let (root, point) = (place.split(' ').nth(3)?, Path::new(place.split(' ').nth(4)?));
        let (is_version_2, file) = match system.split(' ').collect::<Vec<_>>()[..] {
            ["cgroup2", ..] => (true, "memory.max"),
            ["cgroup", _, options] if has_memory(options) => (false, "memory.limit_in_bytes"),
            _ => return None,
        };
        let own = groups.lines().find_map(|line| {
            let (controllers, path) = line.split_once(':')?.1.split_once(':')?;
            let is_ours =
                if is_version_2 { controllers.is_empty() } else { has_memory(controllers) };
            is_ours.then_some(Path::new(path))
        })?;
        // A container sees its own group as the top of the mount.
        let below = own.strip_prefix(root).unwrap_or(Path::new(""));
        let limit = |group: &Path| read(&point.join(group).join(file))?.trim().parse().ok();
        below.ancestors().filter_map(limit).min()
    };
    mounts.lines().filter_map(limit_under).min()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn limit(groups: &str, mounts: &str, files: &[(&str, &str)]) -> Option<usize> {
        let own = [("/proc/self/cgroup", groups), ("/proc/self/mountinfo", mounts)];
        control_group_limit(&|path| {
            let found = own.iter().chain(files).find(|(name, _)| Path::new(name) == path);
            found.map(|(_, text)| text.to_string())
        })
    }

    #[test]
    fn a_group_above_can_be_the_tightest() {
        let mount = "30 23 0:26 / /cg rw shared:4 - cgroup2 cgroup2 rw";
        let files = [
            ("/cg/jobs/17/step/memory.max", "max\n"),
            ("/cg/jobs/17/memory.max", "2000\n"),
            ("/cg/jobs/memory.max", "9000\n"),
            ("/cg/other/memory.max", "5\n"),
        ];
        assert_eq!(limit("0::/jobs/17/step\n", mount, &files), Some(2000));
        assert_eq!(limit("0::/free\n", mount, &files), None);
    }

    #[test]
    fn version_1_is_read_on_a_host_and_in_a_container() {
        let groups = "5:cpu:/\n4:memory:/box/a\n0::/\n";
        let mount = |root| format!("36 32 0:33 {root} /cg/memory rw - cgroup cgroup rw,memory");
        let files = [
            ("/cg/memory/box/a/memory.limit_in_bytes", "3000\n"),
            ("/cg/memory/memory.limit_in_bytes", "4000\n"),
        ];
        assert_eq!(limit(groups, &mount("/"), &files), Some(3000));
        assert_eq!(limit(groups, &mount("/box/a"), &files), Some(4000));
    }

    #[test]
    fn an_unlimited_resource_is_no_number() {
        let limits =
            "Max data size      unlimited  unlimited  bytes\nMax address space  512  1024  bytes";
        assert_eq!(number_after(limits, "Max data size"), None);
        assert_eq!(number_after(limits, "Max address space"), Some(512));
    }
}
