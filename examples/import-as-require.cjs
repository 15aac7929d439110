// PGlite calls import(), which Jest runs only under --experimental-vm-modules. This turns those calls into require().
// They go through a function of their own, because PGlite has local variables named `require`.
module.exports = {
  process: (source) => ({
    code: `${source.replaceAll('await import(', 'await requireModule(')}
      function requireModule(name) { return require(name); }`,
  }),
};
