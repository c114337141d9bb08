using FsiSolver.Samples;

return Catalogue.Run(args, Console.Out);
