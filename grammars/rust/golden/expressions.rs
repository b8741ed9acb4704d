impl<T> Store<T> {
    async fn values(&mut self, key: &str) -> Entry {
        let (mut sum, _) = (0u64, 1.5);
        sum += *self.sizes[1..].first().unwrap() as u64;
        let names = vec![b'a'; 3].iter().map(|&letter| -letter).collect::<Vec<_>>();
        assert!(matches!(self.state, State::Open(n) if n > 0), "closed: {key:?}");
        unsafe { self.values(r"raw").await };
        Entry { sum, names: &names, ..Self::EMPTY }
    }

    fn closures(self, jobs: Jobs) {
        jobs.for_each(move |job| {
            if job.is_idle() {
                return;
            }
            spawn(async { job.run(self.limit).await });
        });
        select! { done = self.wait() => finish(done), }
    }
}

cfg_net! {
    mod inner {
        fn in_macro() -> bool {
            true && ready()
        }
    }
}
