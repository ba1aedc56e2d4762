//! How much memory a job may count on, on a machine that it shares.

use std::path::Path;

use netplace::Network;
use netplace_io::wording::size;
use netplace_io::{Message, message};

use crate::Result;

/// Address space that the allocator sets aside for each thread, with its stack, and mostly never uses.
const THREAD_ADDRESSES: u64 = 72 << 20;

/// The program with its stacks and a map, and what each thread holds while it reads and writes.
const FIXED_BYTES: u64 = 24 << 20;
const THREAD_BYTES: u64 = 8 << 20;

/// Refuses `work` that needs more than the `limit`, and otherwise returns the bytes to spare. `other_way_out` follows "or".
pub(crate) fn require(needed: u64, limit: u64, work: &str, other_way_out: impl Into<Message>) -> Result<u64> {
    let needed = needed + FIXED_BYTES + THREAD_BYTES * rayon::current_num_threads() as u64;
    if needed <= limit {
        return Ok(limit - needed);
    }
    let (needed, limit) = (size(needed), size(limit));
    Err(netplace_io::Error::Memory(message!(
        "{} needs {} of memory, and the limit is {}; give `--max-memory {}` or more, or {}",
        work,
        needed,
        limit,
        needed,
        other_way_out.into()
    ))
    .into())
}

/// A network with its neighbour lists.
pub(crate) fn of_network(network: &Network) -> u64 {
    of_ties(network) + 8 * (network.ties().len() + network.node_count()) as u64
}

/// A network without them.
pub(crate) fn of_ties(network: &Network) -> u64 {
    (8 * network.ties().len() + 16 * network.node_count()) as u64
}

/// Notices afterwards what no estimate foresaw. Only Linux tells the peak.
pub(crate) struct Watch {
    limit: u64,
    /// What the process held before the job, which in Python may be much.
    before: Option<Usage>,
}

struct Usage {
    resident: u64,
    peak: u64,
}

impl Usage {
    fn now() -> Option<Self> {
        let status = read(Path::new("/"), "proc/self/status")?;
        Some(Self { resident: number_after(&status, "VmRSS:")? << 10, peak: number_after(&status, "VmHWM:")? << 10 })
    }
}

impl Watch {
    pub(crate) fn start(limit: u64) -> Self {
        Self { limit, before: Usage::now() }
    }

    /// A warning, if the job has passed its limit so far.
    pub(crate) fn excess(&self) -> Option<Message> {
        let (before, now) = (self.before.as_ref()?, Usage::now()?);
        let taken = now.peak.saturating_sub(before.resident);
        (now.peak > before.peak && taken > self.limit).then(|| {
            message!(
                "the job took {} of memory at its peak, more than `--max-memory {}`; allow that much for it",
                size(taken),
                size(self.limit)
            )
        })
    }
}

/// 80% of the least of what the machine has free, what `ulimit -v` leaves, and what each enclosing cgroup does.
pub(crate) fn default_budget() -> u64 {
    let mut system = sysinfo::System::new();
    system.refresh_memory();
    // Zero means that the system would not say.
    let free = Some(system.available_memory()).filter(|&bytes| bytes > 0);
    let root = Path::new("/");
    let rooms = [free, room_in_cgroups(root), room_for_addresses(root, rayon::current_num_threads() as u64)];
    rooms.into_iter().flatten().min().map_or(1 << 60, |bytes| bytes / 5 * 4)
}

fn read(root: &Path, file: impl AsRef<Path>) -> Option<String> {
    std::fs::read_to_string(root.join(file)).ok()
}

/// The first word after `name`, in the line that starts with it.
fn number_after(text: &str, name: &str) -> Option<u64> {
    text.lines().find_map(|line| line.strip_prefix(name))?.split_whitespace().next()?.parse().ok()
}

/// Half of what is left: lists that grow take up to twice the addresses that they fill.
fn room_for_addresses(root: &Path, threads: u64) -> Option<u64> {
    let limit = number_after(&read(root, "proc/self/limits")?, "Max address space")?;
    let taken = number_after(&read(root, "proc/self/status")?, "VmSize:")? << 10;
    Some(limit.saturating_sub(taken.max(threads * THREAD_ADDRESSES)) / 2)
}

/// A batch system limits a group above the one that the process is in, so every level is asked.
fn room_in_cgroups(root: &Path) -> Option<u64> {
    let mut rooms = Vec::new();
    for line in read(root, "proc/self/cgroup")?.lines() {
        let (mount, limit_file, used_key, group) = match line.splitn(3, ':').collect::<Vec<_>>()[..] {
            [_, "", group] => ("sys/fs/cgroup", "memory.max", "anon ", group),
            [_, controllers, group] if controllers.split(',').any(|name| name == "memory") => {
                ("sys/fs/cgroup/memory", "memory.limit_in_bytes", "total_rss ", group)
            }
            _ => continue,
        };
        for level in Path::new(group.trim_start_matches('/')).ancestors() {
            let folder = root.join(mount).join(level);
            if let Some(limit) = read(&folder, limit_file).and_then(|text| text.trim().parse::<u64>().ok()) {
                let used = read(&folder, "memory.stat").and_then(|text| number_after(&text, used_key));
                rooms.push(limit.saturating_sub(used.unwrap_or(0)));
            }
        }
    }
    rooms.into_iter().min()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn room_with(files: &[(&str, &str)]) -> Option<u64> {
        let root = tempfile::tempdir().unwrap();
        for (name, text) in files {
            let path = root.path().join(name);
            std::fs::create_dir_all(path.parent().unwrap()).unwrap();
            std::fs::write(path, text).unwrap();
        }
        room_in_cgroups(root.path())
    }

    #[test]
    fn the_tightest_enclosing_cgroup_counts() {
        let unified = [
            ("proc/self/cgroup", "0::/slurm/job_7/step_0\n"),
            ("sys/fs/cgroup/slurm/memory.max", "9000\n"),
            ("sys/fs/cgroup/slurm/job_7/memory.max", "1000\n"),
            ("sys/fs/cgroup/slurm/job_7/memory.stat", "anon 300\nanon_thp 0\nfile 650\n"),
            ("sys/fs/cgroup/slurm/job_7/step_0/memory.max", "max\n"),
        ];
        assert_eq!(room_with(&unified), Some(700));
        let first_version = [
            ("proc/self/cgroup", "5:cpu:/other\n4:memory:/slurm/job_7\n"),
            ("sys/fs/cgroup/memory/slurm/memory.limit_in_bytes", "500\n"),
        ];
        assert_eq!(room_with(&first_version), Some(500));
        assert_eq!(room_with(&unified[..1]), None);
    }
}
