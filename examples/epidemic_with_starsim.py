"""Hands a placement to Starsim, and gets its cases back by place."""

import netplace
import networkx as nx
import starsim as ss

placed = netplace.embed(nx.watts_strogatz_graph(3000, 8, 0.05, seed=1), "voronoi:n=20", like="rank", seed=1)
people, contacts = placed.to_people(), placed.to_contacts()

network = ss.StaticNet(graph=nx.from_pandas_edgelist(contacts, "p1", "p2"))
disease = ss.SIR(beta=ss.perday(0.05), dur_inf=ss.days(8), init_prev=0.002, p_death=0)
sim = ss.Sim(n_agents=len(people), networks=network, diseases=disease, dt=ss.days(1), dur=ss.days(60), verbose=0).run()

# Starsim numbers its agents as netplace numbers its people.
people["case"] = ~sim.diseases.sir.susceptible.values
cases = people.groupby("place").case.agg(cases="sum", people="size")
print(cases)
