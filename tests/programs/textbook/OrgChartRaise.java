class OrgChartRaise {
    static class Employee { int salary; Team reports; }
    static class Team { Employee member; Team rest; }

    /*@ pred org(Employee e, int n, int pay) =
            e |-> Employee{salary: ?s, reports: ?t} ** team(t, n - 1, pay - s);
        pred team(Team t, int n, int pay) = t == null && n == 0 && pay == 0
         || t |-> Team{member: ?e, rest: ?r} ** org(e, ?k, ?p) ** team(r, n - k, pay - p); @*/

    //@ requires org(boss, ?n, ?pay);
    //@ ensures org(boss, n, pay + 5 * n) && \result == n;
    static int annualReview(Employee boss) {
        raise(boss);
        return 1 + headcount(boss.reports);
    }

    static void raise(Employee e) { e.salary += 5; raiseAll(e.reports); }

    static void raiseAll(Team t) {
        if (t == null) return;
        raise(t.member);
        raiseAll(t.rest);
    }

    static int headcount(Team t) { return t == null ? 0 : 1 + headcount(t.member.reports) + headcount(t.rest); }
}
