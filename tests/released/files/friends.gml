graph [
node [ id 1 label "ann" ] node [ id 2 label "bo" ] node [ id 3 label "cy" ] node [ id 4 label "di" ] node [ id 5 label "ed" ] node [ id 6 label "flo" ] node [ id 7 label "gus" ] node [ id 8 label "hal" ] node [ id 9 label "ivy" ] node [ id 10 label "jo" ]
edge [ source 1 target 4 ] edge [ source 1 target 6 ] edge [ source 1 target 8 ] edge [ source 2 target 5 ] edge [ source 2 target 6 ] edge [ source 2 target 7 ] edge [ source 3 target 5 ] edge [ source 3 target 6 ] edge [ source 3 target 7 ] edge [ source 4 target 5 ] edge [ source 5 target 6 ] edge [ source 5 target 8 ]
]
